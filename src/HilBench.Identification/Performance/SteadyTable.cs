using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>The performance table of a fit: each steady point of the turning rotor as it was measured, in time order.</summary>
/// <param name="Points">At most <see cref="PerformancePoint.MaxStored"/>.</param>
/// <param name="Found">How many there were, if more than that.</param>
internal sealed record SteadyTable(IReadOnlyList<PerformancePoint> Points, int? Found)
{
    // Without a speed, a thrust under this share of the top is a rotor at rest.
    private const double RestShare = 0.005;

    public static SteadyTable Of(RotorFit rotor, ThrustOnlyFit? thrustOnly)
    {
        var rows = new List<(double Effort, Func<PerformancePoint> Measure)>();
        foreach (Run run in rotor.Runs)
        {
            var thrust = new TableCell(run, rotor.Thrust, point => point.Thrust);
            var torque = new TableCell(run, rotor.Torque, point => point.Torque);

            // In a sweep, part of the torque speeds the rotor up.
            double inertia = run.Kind == RunKind.Sweep ? rotor.Inertia?.Estimate.Value ?? 0 : 0;
            foreach (SteadyPoint point in run.Points.Where(point => !point.IsRest))
            {
                PerformancePoint Measure() => Row(
                    run.Recording, run.Speed.Series, point, thrust.Load(point.TimeS, point.Thrust),
                    torque.Load(point.TimeS, point.Torque) - (inertia * point.Acceleration));
                rows.Add((point.Speed, () => Measure() with { OffCurve = thrust.IsOffCurve(point) }));
            }
        }

        foreach (ThrustRun run in thrustOnly?.Runs ?? [])
        {
            double least = RestShare * run.Points.Max(each => each.Load);
            foreach ((SteadyPoint point, double load) in run.Points.Where(each => each.Load > least))
            {
                rows.Add((load, () => Row(run.Recording, null, point, load, double.NaN)));
            }
        }

        PerformancePoint[] points = [.. Kept([.. rows.Select(row => row.Effort)], PerformancePoint.MaxStored).Select(i => rows[i].Measure())];
        return new SteadyTable(points, points.Length < rows.Count ? rows.Count : null);
    }

    /// <summary>The indices, in order, of an even sample from the least effort to the most. Both ends are in it.</summary>
    public static IEnumerable<int> Kept(IReadOnlyList<double> efforts, int most)
    {
        int[] ranked = [.. Enumerable.Range(0, efforts.Count).OrderBy(i => efforts[i])];
        return (ranked.Length <= most ? ranked : Enumerable.Range(0, most).Select(i => ranked[(long)i * (ranked.Length - 1) / (most - 1)])).Order();
    }

    /// <summary>As it is stored. What rounding leaves of a steady signal's deviation is zero.</summary>
    public static double? Known(double value) => !double.IsFinite(value) ? null : Math.Abs(value) <= 1e-12 ? 0 : Profile.Short(value);

    private static PerformancePoint Row(Recording recording, Series? speed, SteadyPoint point, double thrust, double torque)
    {
        bool isStretch = point.Window.Length > 0;
        var row = new PerformancePoint(
            Known(point.Throttle), Known(point.Speed), Known(thrust), Known(torque), Known(point.Voltage), Known(point.Current),
            Known(point.PowerW))
        {
            TimeS = recording.HasTime ? Math.Round(point.TimeS, 3) : null,
            Seconds = recording.HasTime && isStretch ? Math.Round(point.Window.Length, 3) : null,
        };
        return isStretch ? row with { Spread = PointSpread.Of(row, point, recording, speed) } : row;
    }
}
