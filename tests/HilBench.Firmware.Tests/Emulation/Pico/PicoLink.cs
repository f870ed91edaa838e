using System.Runtime.InteropServices;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.Devices.Serial;

namespace HilBench.Firmware.Tests.Emulation.Pico;

/// <summary>The host's end of the emulated Pico's UART or USB port, with an analyser on it.</summary>
internal sealed class PicoLink : ISerialLink
{
    private readonly List<byte> written = [];
    private readonly Queue<byte> unread = [];
    private readonly BoardFrameDecoder decoder = new(BoardProtocol.Pico);
    private ushort? lastSequence;
    private int gaps;

    public List<PicoTelemetryMessage> Telemetry { get; } = [];

    /// <summary>When the last byte of each came.</summary>
    public List<double> TelemetryUs { get; } = [];

    public List<byte[]> Identities { get; } = [];

    /// <summary>Frames from the board that were damaged, and gaps in their numbers.</summary>
    public long Missed => gaps + decoder.Damaged;

    public LinkNews News { get; private set; }

    public string Failure => null;

    public int Read(Span<byte> buffer)
    {
        int count = Math.Min(buffer.Length, unread.Count);
        for (int i = 0; i < count; i++)
        {
            buffer[i] = unread.Dequeue();
        }

        return count;
    }

    public void Write(ReadOnlySpan<byte> frame) => written.AddRange(frame);

    public byte[] TakeWritten()
    {
        byte[] bytes = [.. written];
        written.Clear();
        return bytes;
    }

    public void Hear(LinkNews news)
    {
        News = news;
        int zeros = 0;
        foreach (byte next in news.Bytes)
        {
            unread.Enqueue(next);
            if (decoder.Push(next))
            {
                Record(news.ZerosUs[zeros]);
            }

            zeros += next == 0 ? 1 : 0;
        }
    }

    public void Dispose()
    {
    }

    private void Record(double timeUs)
    {
        gaps += lastSequence is null || decoder.Sequence == (ushort)(lastSequence + 1) ? 0 : 1;
        lastSequence = decoder.Sequence;
        if (decoder.Type == FrameType.PicoTelemetry)
        {
            Telemetry.Add(MemoryMarshal.Read<PicoTelemetryMessage>(decoder.Payload));
            TelemetryUs.Add(timeUs);
        }
        else
        {
            Identities.Add(decoder.Payload.ToArray());
        }
    }
}
