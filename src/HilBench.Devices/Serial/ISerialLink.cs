namespace HilBench.Devices.Serial;

/// <summary>One end of a serial line. Nothing here blocks, allocates or throws, so one dead link stalls no other.</summary>
internal interface ISerialLink : IDisposable
{
    /// <summary>Why the line is gone, once that is known. A dead line often only falls silent.</summary>
    string? Failure { get; }

    /// <summary>Takes what has arrived, and returns how many bytes that was.</summary>
    int Read(Span<byte> buffer);

    /// <summary>Queues a whole frame, or drops it if the line is too far behind.</summary>
    void Write(ReadOnlySpan<byte> frame);
}
