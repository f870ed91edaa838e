using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>The stretches in which a plan held a throttle, a speed or a thrust. Each is one setting, though a closed loop moves the throttle.</summary>
internal static class PlannedHolds
{
    // A battery runs down, so a hold of twice this or more gives a point for each such piece.
    private const double PieceS = 60;
    private const int MostPieces = 1000;

    /// <summary>Whether the run is made of holds, however little of its time they took.</summary>
    public static bool Rule(Recording recording) =>
        recording.Phases.Any(span => span.Phase == Phase.Hold) && !recording.Phases.Any(span => span.Phase == Phase.Ramp);

    /// <summary>The stretches of one throttle, with the plan's own holds in place of those that touch them.</summary>
    public static IEnumerable<Window> Among(Recording recording, IEnumerable<Window> throttleRuns)
    {
        Window[] holds =
        [
            .. from span in recording.Phases
               where span.Phase == Phase.Hold && span.EndS > span.StartS
               select new Window(span.StartS, Math.BitDecrement(span.EndS)),
        ];
        double[] ends = [.. holds.Select(hold => hold.EndS)];
        bool Touches(Window run) => Sample.FirstAtOrAfter(ends, run.StartS) is var next && next < holds.Length && holds[next].StartS <= run.EndS;
        return throttleRuns.Where(run => !Touches(run)).Concat(holds.SelectMany(Pieces)).OrderBy(window => window.StartS);
    }

    private static IEnumerable<Window> Pieces(Window hold)
    {
        int count = (int)Math.Clamp(hold.Length / PieceS, 1, MostPieces);
        return Enumerable.Range(0, count).Select(i => new Window(hold.At((double)i / count), hold.At((i + 1.0) / count)));
    }
}
