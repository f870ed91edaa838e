namespace HilBench.Allocation.Filters;

/// <summary>
/// Smooths the demand with a low-pass filter of third order, and carries the result ahead along its slope and its curvature: by the
/// filter's own lag, and by the lags that the wrench has yet to pass.
/// </summary>
/// <remarks>
/// A setpoint inverts its actuator's lag, so it holds the demand's slope, and its travel the slope of that. A third order is the least that
/// keeps a gyro's noise out of all three. With D for the change over one tick, a lag is undone by 1 + a D + b D² + …, and lags in a row
/// by the product of these series.
/// </remarks>
internal sealed class DemandPredictor
{
    // The filter's real pole and its pair of poles, over the slope filter's time constant, and the pair's damping ratio.
    private const double RealPole = 0.28, PairedPoles = 0.7, Damping = 0.3;

    // The whole curvature would track a little better, but costs more travel, and the margin of a stiff controller.
    private const double CurvatureShare = 0.3;

    private readonly double share, keep, pull;
    private readonly Wrench bySlope, byCurvature;
    private Wrench firstStage, smoothed, slope;
    private bool hasStarted;

    /// <param name="lagS">The time constant of a first-order lag that follows, at least one period.</param>
    /// <param name="servoDelayS">The dead time that follows for Fx, Fy and Mz, which the servos give in a hover. It may be negative.</param>
    /// <param name="rotorDelayS">Likewise for Fz, Mx and My, which the rotors give.</param>
    /// <param name="leadsYaw">False where the rotors' drag gives Mz. That takes such large changes of speed that its noise would fill their range.</param>
    /// <param name="options">Give the period and the filter's time constant.</param>
    public DemandPredictor(double lagS, double servoDelayS, double rotorDelayS, bool leadsYaw, AllocatorOptions options)
    {
        double tick = options.PeriodS / options.SlopeFilterS;
        double radius = Math.Exp(-Damping * PairedPoles * tick);
        double angle = Math.Sqrt(1 - (Damping * Damping)) * PairedPoles * tick;
        share = 1 - Math.Exp(-RealPole * tick);
        keep = radius * radius;
        pull = 1 - (2 * radius * Math.Cos(angle)) + keep;

        Series ofFilter = new Series((1 - share) / share, 0) * new Series((1 - keep - pull) / pull, keep / pull);
        Series ofLags = ofFilter * new Series(lagS / options.PeriodS, lagS / options.PeriodS);
        Series servo = ofLags * Series.OfDelay(servoDelayS / options.PeriodS);
        Series rotor = ofLags * Series.OfDelay(rotorDelayS / options.PeriodS);
        bySlope = ByAxis(servo.First, rotor.First, leadsYaw);
        byCurvature = CurvatureShare * ByAxis(servo.Second, rotor.Second, leadsYaw);
    }

    /// <summary>Takes this tick's demand, and gives the predicted one. The first demand is taken to have been steady.</summary>
    public Wrench Pass(in Wrench demand)
    {
        if (!hasStarted)
        {
            (firstStage, smoothed, hasStarted) = (demand, demand, true);
        }

        Wrench lastSlope = slope;
        firstStage += share * (demand - firstStage);
        slope = (keep * slope) + (pull * (firstStage - smoothed));
        smoothed += slope;
        return smoothed + bySlope.Times(slope) + byCurvature.Times(slope - lastSlope);
    }

    private static Wrench ByAxis(double servo, double rotor, bool hasYaw) =>
        new(Fx: servo, Fy: servo, Fz: rotor, Mx: rotor, My: rotor, Mz: hasYaw ? servo : 0);

    /// <summary>1 + First D + Second D².</summary>
    private readonly record struct Series(double First, double Second)
    {
        public static Series OfDelay(double ticks) => new(ticks, ticks * (ticks + 1) / 2);

        public static Series operator *(Series a, Series b) => new(a.First + b.First, a.Second + (a.First * b.First) + b.Second);
    }
}
