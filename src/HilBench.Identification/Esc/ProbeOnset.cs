using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Where the ESC began to drive, as the bench's probe first raised the throttle from rest.</summary>
internal static class ProbeOnset
{
    private const double RestS = 1, ClearDeviations = 6, LeastShare = 0.02;
    private const int SamplesRunning = 3;

    // From the command to the torque's reading: a frame, the ESC's own delay, the wait for its first kick, and the cell's filter.
    private const double ShortestDelayS = 0.005, LongestDelayS = 0.12, SlowestCellS = 0.03;

    /// <summary>A starting motor kicks the torque cell hard, long before any sensor hears it turn. Null without such a cell, or a probe.</summary>
    public static Estimate? Throttle(Run run)
    {
        Recording recording = run.Recording;
        if (recording.Phases.FirstOrDefault(span => span.Phase == Phase.Probe) is not { Phase: Phase.Probe } probe
            || recording[Signal.Throttle] is not { } throttle || throttle.At(probe.StartS - RestS) > 0
            || recording[Signal.Torque] is not { } torque || torque.Period() > SlowestCellS)
        {
            return null;
        }

        Level rest = torque.LevelIn(new Window(probe.StartS - RestS, probe.StartS));
        double largest = run.Points.Select(point => Math.Abs(point.Torque.Mean - rest.Mean)).Where(double.IsFinite).Append(0).Max();
        double clear = Math.Max(ClearDeviations * rest.Deviation, LeastShare * largest);
        (double[] times, double[] values) = torque.Slice(new Window(probe.StartS, probe.EndS));
        for (int i = 0; i + SamplesRunning <= values.Length; i++)
        {
            if (values.Skip(i).Take(SamplesRunning).All(value => Math.Abs(value - rest.Mean) > clear))
            {
                (double low, double high) = (throttle.At(times[i] - LongestDelayS), throttle.At(times[i] - ShortestDelayS));
                return low <= high ? new Estimate((low + high) / 2, low, high) : null;
            }
        }

        return null;
    }
}
