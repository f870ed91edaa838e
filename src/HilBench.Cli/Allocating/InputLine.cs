using System.Text;
using System.Text.Json;
using HilBench.Allocation;
using HilBench.Files;
using HilBench.Flight;

namespace HilBench.Cli.Allocating;

/// <summary>One line of <c>allocate</c>'s input, or an object inside it. Whatever is wrong with it is an <see cref="InputException"/>.</summary>
internal sealed class InputLine(JsonElement json, string place)
{
    private const int MaxLength = 1 << 20;
    private const double Largest = 1e8;
    private const string Shape = "{\"wrench\": [Fx,Fy,Fz,Mx,My,Mz], \"tilt_rad\": [...], \"speed_rad_s\": [...]}";

    /// <summary>Each line that is not blank. It holds until the next is read.</summary>
    public static IEnumerable<InputLine> All(TextReader input)
    {
        // TextReader.ReadLine would hold a line of any length in memory.
        var line = new StringBuilder();
        for (int number = 1, letter = 0; letter >= 0; number++, line.Clear())
        {
            string place = $"standard input:{number}";
            while ((letter = input.Read()) is >= 0 and not '\n')
            {
                if (line.Append((char)letter).Length > MaxLength)
                {
                    throw new InputException(place, "the line is longer than the limit of 1 MiB. Send one JSON object on each line.");
                }
            }

            if (line.ToString().TrimStart('\uFEFF').Trim() is { Length: > 0 } text)
            {
                using JsonDocument document = Parse(text, place);
                yield return new InputLine(document.RootElement, place);
            }
        }
    }

    public bool Has(string key) => json.TryGetProperty(key, out _);

    public InputLine Object(string key) => json.TryGetProperty(key, out JsonElement inner) && inner.ValueKind == JsonValueKind.Object
        ? new InputLine(inner, place)
        : throw Error($"\"{key}\" is missing, or is not an object.");

    public double Number(string key) => json.TryGetProperty(key, out JsonElement item) ? Number(item, key) : throw Error($"\"{key}\" is missing.");

    public double[] Numbers(string key, int count) => Array.ConvertAll(Items(key, count), item => Number(item, key));

    public double?[] NumbersOrNulls(string key, int count) =>
        Array.ConvertAll(Items(key, count), item => item.ValueKind == JsonValueKind.Null ? (double?)null : Number(item, key));

    public Wrench Wrench(string key)
    {
        double[] w = Numbers(key, 6);
        return new Wrench(w[0], w[1], w[2], w[3], w[4], w[5]);
    }

    public Vec3 Vector(string key)
    {
        double[] v = Numbers(key, 3);
        return new Vec3(v[0], v[1], v[2]);
    }

    /// <summary>Whether a list of arms holds this one.</summary>
    public bool Lists(string key, int arm) => json.TryGetProperty(key, out JsonElement list) && list.ValueKind == JsonValueKind.Array
        && list.EnumerateArray().Any(item => item.ValueKind == JsonValueKind.Number && item.GetDouble() == arm);

    public InputException Error(string text) => new(place, text);

    private static JsonDocument Parse(string line, string place)
    {
        try
        {
            return line.StartsWith('{') ? JsonDocument.Parse(line) : throw new InputException(place, $"this is no JSON object. Send {Shape}");
        }
        catch (JsonException error)
        {
            throw new InputException(place, $"not valid JSON at column {error.BytePositionInLine + 1}. Send {Shape} with finite numbers.", error);
        }
    }

    private JsonElement[] Items(string key, int count) =>
        json.TryGetProperty(key, out JsonElement list) && list.ValueKind == JsonValueKind.Array && list.GetArrayLength() == count
            ? [.. list.EnumerateArray()]
            : throw Error($"\"{key}\" is missing, or is not a list of {count} numbers. Send {Shape}");

    private double Number(JsonElement item, string key) => item.ValueKind == JsonValueKind.Number && Math.Abs(item.GetDouble()) <= Largest
        ? item.GetDouble()
        : throw Error($"\"{key}\" holds something that is not a finite number. Send numbers within ±1e8.");
}
