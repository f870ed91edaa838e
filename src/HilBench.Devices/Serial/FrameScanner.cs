namespace HilBench.Devices.Serial;

/// <summary>Finds a protocol's frames in what a link delivers, however they are split and whatever noise lies between them.</summary>
internal abstract class FrameScanner(int maxFrameBytes)
{
    protected const int Incomplete = 0;
    protected const int NoFrame = -1;

    private readonly byte[] buffer = new byte[2 * maxFrameBytes];
    private int start;
    private int end;

    /// <summary>Runs of bytes that were no frame.</summary>
    public long Damaged { get; private set; }

    /// <summary>Bytes passed over since the last good frame.</summary>
    protected long Skipped { get; private set; }

    /// <summary>Takes the next good frame, which stays valid until the next call.</summary>
    protected bool TryTake(ISerialLink link, out Span<byte> frame)
    {
        while (!TryFind(out frame))
        {
            buffer.AsSpan(start..end).CopyTo(buffer);
            (start, end) = (0, end - start);
            int count = link.Read(buffer.AsSpan(end));
            if (count == 0)
            {
                return false;
            }

            end += count;
        }

        return true;
    }

    /// <summary>The length of the good frame that begins these bytes, <see cref="Incomplete"/> or <see cref="NoFrame"/>.</summary>
    protected abstract int Measure(ReadOnlySpan<byte> bytes);

    // It looks on past an incomplete frame: a false or cut header would otherwise hold back the good frames behind it.
    private bool TryFind(out Span<byte> frame)
    {
        for (int at = start; at < end; at++)
        {
            int length = Measure(buffer.AsSpan(at..end));
            if (length > 0)
            {
                SkipTo(at);
                frame = buffer.AsSpan(at, length);
                (start, Skipped) = (at + length, 0);
                return true;
            }

            if (length == NoFrame && at == start)
            {
                SkipTo(at + 1);
            }
        }

        frame = default;
        return false;
    }

    private void SkipTo(int at)
    {
        Damaged += at > start && Skipped == 0 ? 1 : 0;
        Skipped += at - start;
        start = at;
    }
}
