namespace HilBench.Devices.BenchBoard;

/// <summary>When a frame was sent by the board's clock, and how far ahead of that the host's clock was when it had been read.</summary>
internal readonly record struct Arrival(long BoardMicros, long LagMicros);

/// <summary>
/// Puts a board's timestamps on the host's clock. A frame can be late but never early, so the offset between the clocks is
/// the least lag of any frame. A late frame says nothing about that offset, and leaves it alone.
/// </summary>
internal sealed class BoardClock
{
    // A frame this much later than the offset was held up, and not by the clocks' drift.
    private const double HeldUpMicros = 3 * BoardDrift.DoubtMicros;

    private const long WindowMicros = 500_000;

    // The lag of frames that a stall held back falls from one to the next. A window counts only if it stood still for this long.
    private const long SteadyMicros = 150_000;

    private const long JumpMicros = 1_000_000;

    private readonly BoardDrift drift = new();
    private uint? lastStamp;
    private long boardMicros;
    private double offsetMicros;
    private Arrival? soonest;
    private long windowEnd;
    private long steadyLagMicros;
    private long steadyMicros;

    /// <inheritdoc cref="BoardDrift.Error"/>
    public double? Error => drift.Error;

    /// <summary>False where the board's clock jumped: it has restarted.</summary>
    /// <param name="stampMicros">The frame's own time.</param>
    /// <param name="readAtMicros">The host's time, taken after the frame was read.</param>
    /// <param name="hostMicros">When the frame was sent, on the host's clock.</param>
    public bool TryConvert(uint stampMicros, long readAtMicros, out long hostMicros)
    {
        // After 36 minutes of uptime, a clock that goes back to zero looks like one that jumps ahead.
        int elapsed = (int)(stampMicros - (lastStamp ?? stampMicros));
        double hostElapsed = readAtMicros - (boardMicros + offsetMicros);
        bool continuous = elapsed >= 0 && elapsed * (1 - BoardDrift.MaxError) <= hostElapsed + JumpMicros;
        if (lastStamp is null || !continuous)
        {
            offsetMicros = readAtMicros - boardMicros;
            soonest = null;
            drift.Restart();
        }
        else
        {
            boardMicros += elapsed;
            Follow(readAtMicros - boardMicros, elapsed);
        }

        Collect(new Arrival(boardMicros, readAtMicros - boardMicros), readAtMicros, continuous ? elapsed : 0);
        lastStamp = stampMicros;
        hostMicros = Math.Min(readAtMicros, boardMicros + (long)offsetMicros);
        return continuous;
    }

    // The offset grows as the measured drift says. While frames come promptly it also feels its way up, since they hold it down.
    private void Follow(long lagMicros, int elapsedMicros)
    {
        bool isPrompt = lagMicros - offsetMicros <= HeldUpMicros;
        double growth = drift.LagGrowth + (isPrompt ? drift.Doubt : 0);
        offsetMicros = Math.Min(lagMicros, offsetMicros + (growth * elapsedMicros));
    }

    private void Collect(Arrival frame, long readAtMicros, int elapsedMicros)
    {
        if (soonest is { } best && readAtMicros >= windowEnd)
        {
            if (steadyMicros >= SteadyMicros)
            {
                CloseWindow(best);
            }

            soonest = null;
        }

        windowEnd = soonest is null ? readAtMicros + WindowMicros : windowEnd;
        if (soonest is null || frame.LagMicros < steadyLagMicros - HeldUpMicros)
        {
            (steadyLagMicros, steadyMicros) = (frame.LagMicros, 0);
        }
        else if (frame.LagMicros <= soonest.Value.LagMicros + HeldUpMicros)
        {
            steadyMicros += Math.Min(elapsedMicros, BoardProtocol.Arduino.TelemetryPeriodMicros);
        }

        soonest = soonest?.LagMicros <= frame.LagMicros ? soonest : frame;
    }

    private void CloseWindow(Arrival best)
    {
        bool agreesWithLast = drift.Add(best);

        // Two windows agree on a longer lag: the board's clock has lost time, or has drifted while nobody read it.
        double lagNow = best.LagMicros + (drift.LagGrowth * (boardMicros - best.BoardMicros));
        if (agreesWithLast && lagNow - offsetMicros > 2 * BoardDrift.DoubtMicros)
        {
            offsetMicros = lagNow;
        }
    }
}
