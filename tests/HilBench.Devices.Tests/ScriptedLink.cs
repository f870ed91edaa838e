using HilBench.Devices.Serial;

namespace HilBench.Devices.Tests;

internal static class Hex
{
    public static byte[] Bytes(string text) => Convert.FromHexString(text.Replace(" ", "", StringComparison.Ordinal));

    public static string Text(ReadOnlySpan<byte> bytes) => BitConverter.ToString(bytes.ToArray()).Replace('-', ' ');
}

/// <summary>A line that delivers what a test puts in it, and may answer each write.</summary>
internal sealed class ScriptedLink(Func<string, byte[]> answer = null) : ISerialLink
{
    private readonly ByteQueue incoming = new(1 << 16);

    public string Failure { get; set; }

    public ScriptedLink Deliver(ReadOnlySpan<byte> bytes)
    {
        incoming.TryWrite(bytes);
        return this;
    }

    public int Read(Span<byte> buffer) => incoming.Read(buffer);

    public void Write(ReadOnlySpan<byte> frame) => Deliver(answer?.Invoke(Hex.Text(frame)));

    public void Dispose()
    {
    }
}
