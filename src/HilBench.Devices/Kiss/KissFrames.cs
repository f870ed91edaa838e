using HilBench.Devices.Serial;

namespace HilBench.Devices.Kiss;

/// <summary>
/// Finds frames that have no header. It trusts an alignment once three frames in a row agree, and from then on takes
/// any frame that may follow the last, so that one damaged frame costs no more than itself.
/// </summary>
internal sealed class KissFrames() : FrameScanner(FramesToTrust * KissFrame.Bytes)
{
    private const int FramesToTrust = 3;

    private KissFrame? last;

    public bool TryRead(ISerialLink link, out KissFrame frame)
    {
        bool found = TryTake(link, out Span<byte> bytes);
        frame = KissFrame.Decode(bytes).GetValueOrDefault();
        last = found ? frame : last;
        return found;
    }

    protected override int Measure(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < KissFrame.Bytes)
        {
            return Incomplete;
        }

        if (KissFrame.Decode(bytes) is not { IsPlausible: true } frame)
        {
            return NoFrame;
        }

        if (last is { } known && Skipped <= FramesToTrust * KissFrame.Bytes && frame.MayFollow(known))
        {
            return KissFrame.Bytes;
        }

        for (int at = KissFrame.Bytes; at < FramesToTrust * KissFrame.Bytes; at += KissFrame.Bytes)
        {
            if (bytes.Length < at + KissFrame.Bytes)
            {
                return Incomplete;
            }

            if (KissFrame.Decode(bytes[at..]) is not { IsPlausible: true } next || !next.MayFollow(frame))
            {
                return NoFrame;
            }
        }

        return KissFrame.Bytes;
    }
}
