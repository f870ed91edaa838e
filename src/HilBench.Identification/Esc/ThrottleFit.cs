namespace HilBench.Identification;

/// <summary>The throttle map, and the throttles at which the ESC starts and saturates.</summary>
/// <param name="Map">For the record.</param>
/// <param name="Start">Where it starts to drive.</param>
/// <param name="Saturation">Where more throttle gives no more speed. Null where the run ended short of that, and of full throttle.</param>
internal sealed record ThrottleFit(ThrottleMap Map, Estimate Start, Estimate? Saturation)
{
    private const double FullThrottle = 0.995, TableStep = 1e-4;

    // An ESC starts where its duty leaves zero, or up to this much throttle later.
    private const double LeastDuty = 0.04;

    // A first stretch that is this much flatter than the next begins in the ESC's idle.
    private const double IdleSlopeShare = 0.8;

    /// <summary>Null with fewer than two distinct throttles at which the rotor turned.</summary>
    /// <param name="points">Of one state of the unit.</param>
    /// <param name="runs">For what the bench's probe found.</param>
    /// <param name="droop">Where the lags gave it.</param>
    public static ThrottleFit? Of(IEnumerable<SteadyPoint> points, IReadOnlyList<Run> runs, MotorDroop? droop)
    {
        SteadyPoint[] driven = [.. points.Where(point => !point.IsRest && point.Throttle > 0)];
        SteadyPoint[] powered = [.. driven.Where(point => point.Voltage > 0)];
        double? reference = powered.Length > 0 && 2 * powered.Length >= driven.Length ? powered.Average(point => point.Voltage) : null;
        driven = reference is null ? driven : powered;
        if (driven.Length < 2)
        {
            return null;
        }

        MotorDroop motor = droop ?? MotorDroop.FromBend(driven);
        List<DriveKnot> knots = DriveKnot.Pooled(
            driven.Select(point => (point.Throttle, motor.NoLoadSpeed(point.Speed) * (reference / point.Voltage ?? 1))));
        if (knots.Count < 2 || !knots.All(knot => double.IsFinite(knot.Drive)))
        {
            return null;
        }

        (Estimate? saturation, bool saturates) = FindSaturation(knots);
        var bottom = new Bottom(knots);
        double turns = runs.Select(run => run.Recording.IdleThrottle).Append(knots[0].From).Min()!.Value;
        Estimate? probed = runs.Select(ProbeOnset.Throttle).FirstOrDefault(each => each is not null);
        Estimate start = (probed ?? bottom.Start()).Within(0, turns);

        // However low a speed is asked for, the table gives a throttle at which the ESC drives.
        double drives = Math.Min(start.High, bottom.RisesFrom - (2 * TableStep));
        double slowest = Math.Min(motor.Speed(bottom.DriveAt(drives)), (1 - (DriveKnot.SameShare / 2)) * motor.Speed(knots[0].Drive));
        List<(double Throttle, double Speed)> rows =
            slowest > 0 && drives > 0 ? [(drives, 0), (drives + TableStep, slowest)] : [(Math.Max(drives, 0), 0)];
        rows.Add((bottom.RisesFrom, motor.Speed(knots[0].Drive)));
        rows.AddRange(knots.Skip(1).Select(knot => (knot.Throttle, motor.Speed(knot.Drive))));
        rows[^1] = saturates ? (saturation!.Value, rows[^1].Speed) : rows[^1];
        double[] throttles = [.. rows.Select(row => row.Throttle)], speeds = [.. rows.Select(row => row.Speed)];
        return Sample.Rises(throttles) && Sample.Rises(speeds)
            ? new ThrottleFit(new ThrottleMap(reference, throttles, speeds, motor.PerRadS, saturates), start, saturation)
            : null;
    }

    /// <summary>The stretch below the top, carried on, meets the top speed where the ESC saturates.</summary>
    private static (Estimate? Throttle, bool IsSeen) FindSaturation(List<DriveKnot> knots)
    {
        DriveKnot top = knots[^1], below = knots[^2];
        Estimate knee = Reaches(knots) ?? new Estimate(top.From, below.To, top.From);
        return top.IsFlat || knee.High < top.From ? (knee.Within(double.Lerp(below.To, top.From, 0.01), top.From), true)
            : top.To >= FullThrottle ? (new Estimate(1, Math.Min(Math.Max(knee.Low, below.To), FullThrottle), 1), false)
            : (null, false);
    }

    /// <summary>The throttle at which the upper knots, with their bend, lead to the last one's drive. Null with too few.</summary>
    private static Estimate? Reaches(List<DriveKnot> knots)
    {
        const double UsualBend = 0.3;
        double top = knots[^1].Drive;
        Observation Observe(DriveKnot knot)
        {
            double below = (knot.Drive / top) - 1;
            return new([1, below, below * below, below * below * below], knot.Throttle, DriveKnot.SameShare * (1 - (2 * below)));
        }

        // The lowest may lie in the ESC's idle.
        Regression? fit = Regression.Fit(
            [.. knots[1..^1].Select(Observe)], [double.PositiveInfinity, double.PositiveInfinity, UsualBend, UsualBend / 3]);
        return fit?[0].Widened(fit[1].Value * DriveKnot.SameShare / 2);
    }

    /// <summary>The map below its lowest knot.</summary>
    private sealed class Bottom
    {
        private readonly DriveKnot first;
        private readonly double slope, nextSlope;
        private readonly bool idles;

        public Bottom(List<DriveKnot> knots)
        {
            first = knots[0];
            nextSlope = knots.Count > 2 ? knots[1].SlopeTo(knots[2]) : first.SlopeTo(knots[1]);
            idles = knots.Count > 3 && (first.IsFlat || first.SlopeTo(knots[1]) < IdleSlopeShare * nextSlope);
            slope = idles ? nextSlope : first.SlopeTo(knots[1]);
            RisesFrom = Math.Max(Math.Min(knots[1].From - ((knots[1].Drive - first.Drive) / slope), knots[1].From - TableStep), first.To);
        }

        /// <summary>The throttle from which the speed rises above the lowest knot's.</summary>
        public double RisesFrom { get; }

        public double DriveAt(double throttle) => idles ? first.Drive : first.Drive - (slope * (RisesFrom - throttle));

        /// <summary>From where the duty, carried on down, reaches zero. The curve's bend says how far that can be trusted.</summary>
        public Estimate Start()
        {
            double zero = RisesFrom - (first.Drive / slope), ofBend = Math.Abs(first.Drive * ((1 / slope) - (1 / nextSlope)));
            return Estimate.Around(zero + (LeastDuty / 2), (LeastDuty / 2) + ofBend + (DriveKnot.SameShare * first.Drive / slope));
        }
    }
}
