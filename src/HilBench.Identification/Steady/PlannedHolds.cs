using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>The stretches in which a plan held a throttle, a speed or a thrust. Each is one setting, though a loop moves the throttle.</summary>
internal static class PlannedHolds
{
    // A battery runs down, so a hold of twice this or more gives a point for each such piece.
    private const double PieceS = 60;
    private const int MostPieces = 1000;

    /// <summary>Whether the run is made of holds, however little of its time they took.</summary>
    public static bool Rule(Recording recording) =>
        recording.Phases.Any(span => span.Phase == Phase.Hold) && !recording.Phases.Any(span => span.Phase == Phase.Ramp);

    /// <summary>The stretches of one throttle, with the plan's own holds in place of those that touch them or lead to them.</summary>
    public static IEnumerable<Window> Among(Recording recording, IEnumerable<Window> throttleRuns)
    {
        IReadOnlyList<PhaseSpan> spans = recording.Phases;
        (double ApproachS, Window Held)[] holds =
        [
            .. from i in Enumerable.Range(0, spans.Count)
               where spans[i].Phase == Phase.Hold && spans[i].EndS > spans[i].StartS
               let approach = i > 0 && spans[i - 1].Phase == Phase.SpinUp ? spans[i - 1] : spans[i]
               select (approach.StartS, new Window(spans[i].StartS, Math.BitDecrement(spans[i].EndS))),
        ];
        double[] ends = [.. holds.Select(hold => hold.Held.EndS)];

        // A loop creeps up on its setpoint so slowly that the throttle seems to rest on the way.
        bool BelongsToAHold(Window run) => Sample.FirstAtOrAfter(ends, run.StartS) is var next && next < holds.Length
            && (run.EndS >= holds[next].Held.StartS || run.Middle >= holds[next].ApproachS);
        return throttleRuns.Where(run => !BelongsToAHold(run)).Concat(holds.SelectMany(hold => Pieces(hold.Held))).OrderBy(window => window.StartS);
    }

    private static IEnumerable<Window> Pieces(Window hold)
    {
        int count = (int)Math.Clamp(hold.Length / PieceS, 1, MostPieces);
        return Enumerable.Range(0, count).Select(i => new Window(hold.At((double)i / count), hold.At((i + 1.0) / count)));
    }
}
