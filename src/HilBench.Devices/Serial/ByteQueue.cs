namespace HilBench.Devices.Serial;

/// <summary>A ring of bytes between one writing thread and one reading thread, with no lock.</summary>
internal sealed class ByteQueue(int capacity)
{
    private readonly byte[] ring = new byte[capacity];
    private long written;
    private long read;

    public int Count => (int)(Volatile.Read(ref written) - Volatile.Read(ref read));

    /// <summary>Adds all of the bytes, or none if they do not fit.</summary>
    public bool TryWrite(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > capacity - Count)
        {
            return false;
        }

        int start = (int)(written % capacity), first = Math.Min(bytes.Length, capacity - start);
        bytes[..first].CopyTo(ring.AsSpan(start));
        bytes[first..].CopyTo(ring);
        Volatile.Write(ref written, written + bytes.Length);
        return true;
    }

    public int Read(Span<byte> buffer)
    {
        int count = Math.Min(buffer.Length, Count);
        if (count > 0)
        {
            int start = (int)(read % capacity), first = Math.Min(count, capacity - start);
            ring.AsSpan(start, first).CopyTo(buffer);
            ring.AsSpan(0, count - first).CopyTo(buffer[first..]);
            Volatile.Write(ref read, read + count);
        }

        return count;
    }
}
