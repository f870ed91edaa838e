namespace HilBench.Identification;

/// <summary>
/// The motor's voltage equation, u = ω/Kv + Ri, as a speed: u·Kv = ω + a(ω² + friction). The load's current, which goes as ω²,
/// drops part of the voltage in the windings, so the speed grows less than in step with it.
/// </summary>
/// <param name="PerRadS">a. At a speed ω, the windings take aω times the back-EMF.</param>
/// <param name="TopSpeed">Sizes the friction.</param>
internal readonly record struct MotorDroop(double PerRadS, double TopSpeed)
{
    // Of the top speed's drag. It matters only near idle, where one run cannot tell it from the ESC's deadband.
    private const double FrictionShare = 0.05;

    // The windings' share at the top speed, in a well-matched drive and at the extremes.
    private const double UsualShare = 0.15, LeastShare = 0.03, MostShare = 0.6;
    private const int FewestSpeeds = 4;

    /// <summary>The speed that the motor's voltage would give with no load at all.</summary>
    public double NoLoadSpeed(double speed) => speed + (PerRadS * ((speed * speed) + (FrictionShare * TopSpeed * TopSpeed)));

    public double Speed(double noLoadSpeed)
    {
        double spare = Math.Max(noLoadSpeed - NoLoadSpeed(0), 0);
        return 2 * spare / (1 + Math.Sqrt(1 + (4 * PerRadS * spare)));
    }

    /// <summary>What a speed becomes when the motor's voltage is multiplied.</summary>
    public double Scaled(double speed, double voltageRatio) => speed > 0 ? Speed(voltageRatio * NoLoadSpeed(speed)) : 0;

    /// <summary>
    /// From how fast the rotor answers, which no bend in the ESC's curve and no pole count affects. Back-EMF and drag both pull it
    /// to its new speed: J/τ = (Q/ω)(1/x + 2), where x is the share that the windings and the supply take. Null without such steps.
    /// </summary>
    /// <param name="responses">Of small steps up.</param>
    /// <param name="coastS">Jω/Q at a speed, or null.</param>
    /// <param name="supplyOhms">Its share is taken out.</param>
    /// <param name="top">The top speed.</param>
    public static MotorDroop? FromLags(IEnumerable<StepResponse> responses, Func<double, double?> coastS, double supplyOhms, double top)
    {
        double? Of(StepResponse response)
        {
            SpeedStep step = response.Step;
            double speed = (step.From + step.To) / 2;
            double sag = step.Run.Points.Where(point => point.Voltage > 0 && point.Current > 0).MinBy(point => Math.Abs(point.Speed - speed))
                is { } near ? supplyOhms * near.Current / near.Voltage : 0;
            return (coastS(speed) / response.TimeConstant.Value) - 2 is > 1 and var pull ? ((1 / pull) - sag) / speed : null;
        }

        // An ESC's current limit and ramp only ever lengthen a lag, so the quicker steps count.
        IEnumerable<StepResponse> small = responses.Where(response => response.Step.IsTurning && response.Step.IsSmall);
        double[] each = [.. small.Select(Of).OfType<double>().Order()];
        return each.Length >= 3 ? Bounded(each[each.Length / 4], top) : null;
    }

    /// <summary>From the bend of speed against throttle × volts, which is the motor's own only behind a straight ESC.</summary>
    public static MotorDroop FromBend(IReadOnlyList<SteadyPoint> points)
    {
        double top = points.Max(point => point.Speed), slowest = points.Min(point => point.Speed);
        SteadyPoint[] between = [.. points.Where(point => point.Speed < 0.97 * top && point.Speed > 1.03 * slowest)];
        double[] shares = [.. between.Select(point => point.Speed / top)];
        if (shares.Select(share => Math.Round(25 * share)).Distinct().Count() < FewestSpeeds)
        {
            return new MotorDroop(UsualShare / top, top);
        }

        double[] drives = [.. between.Select(point => point.Throttle * (point.Voltage > 0 ? point.Voltage : 1))];
        double[] terms = MathNet.Numerics.Fit.Polynomial(shares, drives, 2);
        return Bounded((terms[1] > 0 ? terms[2] / terms[1] : MostShare) / top, top);
    }

    private static MotorDroop Bounded(double perRadS, double top) =>
        new(double.IsFinite(perRadS) ? Math.Clamp(perRadS, LeastShare / top, MostShare / top) : UsualShare / top, top);
}
