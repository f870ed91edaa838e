using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>The share of a step that its throttle asks for, from moment to moment. Times are from the step's start.</summary>
internal sealed class StepDrive
{
    private const int MostCommands = 200;

    // Each share holds from its time until the next.
    private readonly double[] times = [0], shares = [1];

    public StepDrive(SpeedStep step, ThrottleMap? map)
    {
        if (step.Move.Length <= 0 || step.FromThrottle == step.ToThrottle)
        {
            return;
        }

        // The map knows that nothing happens in an ESC's deadband, or beyond its saturation.
        double Mapped(double throttle) => map?.Speed(throttle, double.NaN) ?? throttle;
        bool isMapped = Math.Abs(Mapped(step.ToThrottle) - Mapped(step.FromThrottle)) > Math.Abs(step.Change) / 2;
        double Asked(double throttle) => isMapped ? Mapped(throttle) : throttle;
        double from = Asked(step.FromThrottle), to = Asked(step.ToThrottle);

        (double[] at, double[] settings) = step.Run.Recording[Signal.Throttle]!.Slice(step.Move);
        int[][] groups = [.. Enumerable.Range(0, at.Length - 1).Chunk(1 + (at.Length / MostCommands))];
        times = [.. groups.Select(group => at[group[0]] - step.StartS), step.Move.Length];
        shares = [.. groups.Select(group => group.Average(i => (Asked(settings[i]) - from) / (to - from))), 1];
    }

    public bool IsJump => times.Length == 1;

    /// <summary>When it first asks for a share of up to 1.</summary>
    public double TimeAt(double share) => times[Array.FindIndex(shares, asked => asked >= share)];

    /// <summary>The exact answer of a dead time and a first-order lag to these commands.</summary>
    /// <param name="lagS">Above zero.</param>
    /// <param name="delayS">The dead time.</param>
    /// <param name="at">Rising.</param>
    /// <param name="reached">Receives the share at each of those times.</param>
    public void Follow(double lagS, double delayS, ReadOnlySpan<double> at, Span<double> reached)
    {
        double asked = 0, askedAtS = 0, shortfall = 0;
        for (int i = 0, next = 0; i < at.Length; i++)
        {
            double timeS = at[i] - delayS;
            for (; next < times.Length && times[next] < timeS; next++)
            {
                shortfall = (shortfall * Math.Exp((askedAtS - times[next]) / lagS)) + shares[next] - asked;
                (asked, askedAtS) = (shares[next], times[next]);
            }

            reached[i] = next == 0 ? 0 : asked - (shortfall * Math.Exp((askedAtS - timeS) / lagS));
        }
    }
}
