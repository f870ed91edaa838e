using HilBench.Allocation;
using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>
/// What the baseline's limit curves ask of the rotor on today's supply. With s times the voltage, a motor reaches s times the speed.
/// At that speed its torque is the same where the ESC limits the current, and s times as much where back-EMF does. So the curves
/// are turned into torques, stretched by s along the speed, lowered by s where the supply is weaker, and set against today's drag.
/// </summary>
/// <param name="Curves">The baseline's.</param>
/// <param name="Reached">Today's accelerations.</param>
/// <param name="Stretch">s: today's top throttle × volts over the baseline's.</param>
/// <param name="DragOverInertia">The baseline's d/J; zero where it is not known.</param>
/// <param name="DensityRatio">Today's air over the baseline's.</param>
internal sealed record CurveDemand(LimitCurves Curves, MeasuredEnvelope Reached, double Stretch, double DragOverInertia, double DensityRatio)
{
    // Toward the ends of the range the curves close to zero, and a ratio of two small numbers says nothing.
    private const double EndShare = 0.2;
    private const int KnotsInBand = 3;

    public static CurveDemand? Of(RecordPair pair)
    {
        static double? TopDrive(CalibrationRecord record) => record.ThrottleMap?.Throttles[^1] * record.ThrottleMap?.ReferenceVoltageV;
        double drag = pair.Baseline.PowerEnvelope?.DragNmS2 / pair.Baseline.PowerEnvelope?.InertiaKgM2 ?? 0;
        return pair is { Baseline.LimitCurves: { } curves, Today.MeasuredEnvelope: { } reached }
            ? new CurveDemand(curves, reached, TopDrive(pair.Today) / TopDrive(pair.Baseline) ?? 1, drag, pair.DensityRatio ?? 1)
            : null;
    }

    public double Asked(double speedRadPerS, bool up)
    {
        double then = speedRadPerS / Stretch, byMotor = (up ? Curves.Upper(then) : Curves.Lower(then)) + (DragOverInertia * then * then);
        double asked = (Math.Min(Stretch, 1) * byMotor) - (DensityRatio * DragOverInertia * speedRadPerS * speedRadPerS);
        return up ? Math.Max(asked, 0) : Math.Min(asked, 0);
    }

    /// <summary>What was reached over what is asked, in the band of speed where that is least. Null where steps did not cover the range.</summary>
    public Estimate? Met(bool up)
    {
        double from = Stretch * double.Lerp(Curves.MinSpeed, Curves.MaxSpeed, EndShare);
        double to = Stretch * double.Lerp(Curves.MaxSpeed, Curves.MinSpeed, EndShare);
        SpeedRange? covered = up ? Reached.UpperMeasured : Reached.LowerMeasured;
        double[] ratios =
        [
            .. Reached.SpeedsRadS.Where(speed => speed >= from && speed <= to && Asked(speed, up) != 0)
                .Select(speed => (up ? Reached.Upper(speed) : Reached.Lower(speed)) / Asked(speed, up)),
        ];
        if (covered is null || covered.MinRadS > from || covered.MaxRadS < to || ratios.Length < 2 * KnotsInBand)
        {
            return null;
        }

        // The true ratio is smooth, so its second differences show the noise.
        double noise = Sample.RobustDeviation(ratios.Skip(2).Select((ratio, i) => ratio - (2 * ratios[i + 1]) + ratios[i])) / Math.Sqrt(6);
        double least = Enumerable.Range(0, ratios.Length - KnotsInBand + 1).Min(first => ratios[first..(first + KnotsInBand)].Average());
        return Estimate.Around(least, Sample.Student(ratios.Length - 2) * noise);
    }
}
