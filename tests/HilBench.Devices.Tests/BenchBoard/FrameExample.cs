using System.Globalization;
using System.Text;

namespace HilBench.Devices.Tests.BenchBoard;

/// <summary>A line of frames.txt or frames-v2.txt, which neither the driver nor the firmware made.</summary>
/// <param name="Numbers">The sequence number, and then the fields.</param>
/// <param name="NameHex">The quoted name of an identity.</param>
/// <param name="Bytes">As on the line.</param>
internal sealed record FrameExample(long[] Numbers, string NameHex, byte[] Bytes)
{
    public static List<FrameExample> Read(string file, string kind)
    {
        List<FrameExample> examples = [.. File.ReadLines(Checkout.File($"firmware-interface/{file}"))
            .Where(line => line.StartsWith($"{kind} ", StringComparison.Ordinal))
            .Select(line => line[kind.Length..].Split(':'))
            .Select(parts => Parse(parts[0].Split('"'), parts[1]))];
        Assert.That(examples, Is.Not.Empty);
        return examples;
    }

    public override string ToString() => string.Join(' ', Numbers);

    private static FrameExample Parse(string[] quoted, string hex) => new(
        [.. quoted[0].Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(text => long.Parse(text, CultureInfo.InvariantCulture))],
        Convert.ToHexString(Encoding.ASCII.GetBytes(quoted.ElementAtOrDefault(1) ?? "")),
        Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal)));
}
