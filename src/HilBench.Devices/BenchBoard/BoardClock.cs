namespace HilBench.Devices.BenchBoard;

/// <summary>Puts a board's timestamps on the host's clock. The frame that arrived soonest after it was sent gives the offset.</summary>
internal sealed class BoardClock
{
    // A ceramic resonator may run 0.5 % slow, so the offset must be free to grow a little faster than that.
    private const long DriftDivisor = 128;

    private uint? lastBoardMicros;
    private long lastHostMicros;

    /// <summary>False where the board's clock went back: it has restarted.</summary>
    public bool TryConvert(uint boardMicros, long nowMicros, out long hostMicros)
    {
        int elapsed = (int)(boardMicros - (lastBoardMicros ?? boardMicros));
        hostMicros = lastBoardMicros is null || elapsed < 0 ? nowMicros : Math.Min(nowMicros, lastHostMicros + elapsed + (elapsed / DriftDivisor));
        (lastBoardMicros, lastHostMicros) = (boardMicros, hostMicros);
        return elapsed >= 0;
    }
}
