using HilBench.Logs;

namespace HilBench.Identification.Tests;

/// <summary>
/// A recording in closed form: the speed follows each throttle step with a pure lag, and supply power is shaft power over one
/// efficiency. It shares nothing with the virtual rig, so the fits are checked against two different models.
/// </summary>
internal sealed record Stand
{
    public const double Kf = 1e-5, Drag = 2e-7, Inertia = 6e-5, TopSpeed = 1000, LagUp = 0.06, LagDown = 0.09, DeadTime = 0.02;

    public double[] Throttles { get; init; } = [0, 0.3, 0.45, 0.6, 0.75, 0.9, 1, 0.85, 0.7, 0.55, 0.4, 0.25, 1, 0.25, 0];

    public double HoldS { get; init; } = 2;

    public double RateHz { get; init; } = 200;

    public double Efficiency { get; init; } = 0.75;

    public double Ohms { get; init; } = 0.02;

    /// <summary>How late both cells read.</summary>
    public double CellDelayS { get; init; }

    /// <summary>One reading's, as a share of the signal at top speed.</summary>
    public double Noise { get; init; } = 0.001;

    public int Seed { get; init; } = 1;

    public static Recording Table(params (Signal Signal, IEnumerable<double> Values)[] columns) => Of(columns.ToDictionary(
        column => column.Signal, column => new Series([.. column.Values.Select((_, row) => (double)row)], [.. column.Values]))) with
    { HasTime = false };

    public static Recording Of(Dictionary<Signal, Series> signals) =>
        new(new LogSource("stand.csv", new string('0', 64), "text table"), signals);

    public Recording Record()
    {
        var random = new Random(Seed);
        double[] times = [.. Enumerable.Range(0, (int)(Throttles.Length * HoldS * RateHz)).Select(i => i / RateHz)];
        Series Sampled(Func<double, double> signal, double scale) =>
            new(times, [.. times.Select(time => signal(time) + MathNet.Numerics.Distributions.Normal.Sample(random, 0, Noise * scale))]);
        double Torque(double time) => (Drag * Math.Pow(Speed(time), 2)) + (Inertia * (Speed(time + 1e-3) - Speed(time - 1e-3)) / 2e-3);
        double Amps(double time) =>
            (16 - Math.Sqrt((16 * 16) - (4 * Ohms * Math.Max(Torque(time), 0) * Speed(time) / Efficiency))) / (2 * Ohms);
        return Of(new()
        {
            [Signal.Throttle] = Sampled(time => Throttles[(int)((time / HoldS) + 1e-9)], 0),
            [Signal.Speed] = new(times,
                [.. times.Select(time => Speed(time) < 1 ? 0 : Speed(time) * (1 + (Noise * 3.5 * (random.NextDouble() - 0.5))))]),
            [Signal.Thrust] = Sampled(time => Kf * Math.Pow(Speed(time - CellDelayS), 2), 10),
            [Signal.Torque] = Sampled(time => Torque(time - CellDelayS), 0.2),
            [Signal.Current] = Sampled(Amps, 15),
            [Signal.Voltage] = Sampled(time => 16 - (Ohms * Amps(time)), 1),
        });
    }

    private double Speed(double time)
    {
        int hold = (int)Math.Clamp((time - DeadTime) / HoldS, 0, Throttles.Length - 1);
        double from = TopSpeed * Throttles[Math.Max(hold - 1, 0)], to = TopSpeed * Throttles[hold];
        return to + ((from - to) * Math.Exp(-Math.Max(time - DeadTime - (hold * HoldS), 0) / (to > from ? LagUp : LagDown)));
    }
}

internal static class RecordingEdits
{
    public static CalibrationRecord Fit(this Recording recording, FitOptions options = null) =>
        Calibrator.Fit([recording], options ?? new()).Record;

    public static Recording Without(this Recording recording, params Signal[] signals) =>
        recording with { Signals = recording.Signals.Where(each => !signals.Contains(each.Key)).ToDictionary() };

    /// <summary>Changes one signal's readings, given the time and the reading.</summary>
    public static Recording With(this Recording recording, Signal signal, Func<double, double, double> change) => recording with
    {
        Signals = new Dictionary<Signal, Series>(recording.Signals)
        {
            [signal] = recording[signal] with { Values = [.. recording[signal].TimeS.Zip(recording[signal].Values, change)] },
        },
    };
}
