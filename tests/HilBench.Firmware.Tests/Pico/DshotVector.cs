using System.Globalization;
using System.Text.Json;

namespace HilBench.Firmware.Tests.Pico;

/// <summary>An example of ../shared/vectors/protocols.json, which was worked out from Betaflight's and AM32's rules.</summary>
internal sealed record DshotVector(string Name, int Word, string Levels)
{
    public static Dictionary<string, DshotVector> Load(string protocol)
    {
        using var file = JsonDocument.Parse(File.ReadAllText(Checkout.Shared("vectors/protocols.json")));
        return file.RootElement.GetProperty("vectors").EnumerateArray()
            .Where(vector => vector.GetProperty("protocol").GetString() == protocol)
            .Select(vector => new DshotVector(
                vector.GetProperty("id").GetString()[(protocol.Length + 1)..],
                int.Parse(vector.GetProperty("hex").GetString().Remove(2, 1), NumberStyles.HexNumber, CultureInfo.InvariantCulture),
                vector.TryGetProperty("line_levels", out JsonElement levels) ? levels.GetString() : null))
            .ToDictionary(vector => vector.Name);
    }
}
