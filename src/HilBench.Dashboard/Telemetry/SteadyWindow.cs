using HilBench.Identification;
using HilBench.Lab.Points;

namespace HilBench.Dashboard.Telemetry;

/// <summary>One arm's latest readings, over the length of a steady point.</summary>
/// <param name="endS">The time of the last.</param>
/// <param name="columns">By key. A reading that was stale or absent is NaN.</param>
internal sealed class SteadyWindow(double endS, IReadOnlyDictionary<string, double[]> columns)
{
    // From the window's first third to its last. A sagging battery moves the speed by less.
    private const double SpeedDriftShare = 0.005;
    private const double TiltDriftRad = 0.02;
    private const double NoiseInErrors = 3;
    private const double LeastShareHeard = 0.8;

    private static readonly string SpeedKey = Channel.Speed.Row().Field;
    private static readonly string ThrustKey = Channel.Thrust.Row().Field;
    private static readonly string TiltKey = Channel.Tilt.Row().Field;

    /// <summary>The rotor turns, and neither its speed nor the arm's tilt is still on the move.</summary>
    public bool IsSteady
    {
        get
        {
            double speed = LevelOf(columns[SpeedKey]).Mean;
            bool hasTilt = double.IsFinite(LevelOf(columns[TiltKey]).Mean);
            return speed > 0 && StaysWithin(SpeedKey, SpeedDriftShare * speed) && (!hasTilt || StaysWithin(TiltKey, TiltDriftRad));
        }
    }

    public HandPoint ToPoint(string unit, string note)
    {
        Dictionary<string, MeanAndSpread> readings = Readout.All.Where(readout => columns.ContainsKey(readout.Key))
            .Select(readout => (readout.Key, Level: LevelOf(SamplesOf(readout))))
            .Where(each => double.IsFinite(each.Level.Mean))
            .ToDictionary(each => each.Key, each => new MeanAndSpread(each.Level.Mean, each.Level.Deviation));

        // The mean of a ratio of noisy readings would be too high.
        readings.Remove(Readout.ThrustPerPower.Key);
        if (readings.GetValueOrDefault(ThrustKey) is { } thrust && readings.GetValueOrDefault(Readout.Power.Key) is { Mean: > 0 } power)
        {
            double ratio = Math.Abs(thrust.Mean) / power.Mean;
            readings[Readout.ThrustPerPower.Key] = new MeanAndSpread(ratio, double.Hypot(thrust.Spread, ratio * power.Spread) / power.Mean);
        }

        return new HandPoint(unit, endS, columns[ArmSamples.ThrottleKey][^1], readings, note);
    }

    private static Level LevelOf(double[] samples) =>
        Array.FindAll(samples, double.IsFinite) is var heard && heard.Length >= LeastShareHeard * samples.Length ? Level.Of(heard) : Level.None;

    // The page's current is as the sensor reads it, since its limit is. A point's has the zero taken out, as the power has.
    private double[] SamplesOf(Readout readout) => readout.Row?.Channel == Channel.Current
        ? [.. columns[Readout.Power.Key].Zip(columns[Channel.Voltage.Row().Field], (watts, volts) => watts / volts)]
        : columns[readout.Key];

    private bool StaysWithin(string key, double drift)
    {
        int third = columns[key].Length / 3;
        (Level first, Level last) = (LevelOf(columns[key][..third]), LevelOf(columns[key][^third..]));
        return Math.Abs(last.Mean - first.Mean) <= drift + (NoiseInErrors * double.Hypot(first.Error, last.Error));
    }
}
