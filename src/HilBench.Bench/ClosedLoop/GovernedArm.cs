using HilBench.Bench.Sensing;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Verdicts.Flights;

namespace HilBench.Bench.ClosedLoop;

/// <summary>An arm of the rig that stands for an arm of the airframe, and takes speeds instead of throttles.</summary>
internal sealed class GovernedArm
{
    private const double RampS = 2;
    private const double SettleS = 1;
    private const double StepS = 0.5;
    private const double StepShare = 0.04;
    private const double TiltRadPerS = 1;

    // Up, back, down, back: two steps each way about hover.
    private static readonly double[] Levels = [0, 1, 0, -1, 0];

    private readonly SpeedGovernor governor;
    private readonly SurgeLimiter limiter;
    private readonly double deadTimeS;
    private readonly double periodS;
    private double lagAreaS;

    public GovernedArm(BenchArm arm, CalibrationRecord record, SafetyLimits limits, double periodS)
    {
        if (record.ThrottleMap is null || CalibratedAirframe.LagS(record) is not { } lagS)
        {
            throw new InputException(
                $"the calibration of {record.UnitName}",
                    "has no throttle map or no lag, so the rotor's speed cannot be governed. Run hilbench calibrate on this rig.");
        }

        (Bench, this.periodS, deadTimeS) = (arm, periodS, record.DeadTime?.Value ?? 0.02);
        governor = new SpeedGovernor(record.ThrottleMap, lagS, deadTimeS, periodS);
        limiter = new SurgeLimiter(arm, record, governor, limits, periodS);
    }

    /// <summary>How long <see cref="SpinUp"/> takes to reach hover and measure the lag.</summary>
    public static double SpinUpS => RampS + SettleS + ((Levels.Length - 1) * StepS);

    public BenchArm Bench { get; }

    public int AirframeArm => Bench.Spec.AirframeArm;

    public double SpeedRadPerS => Math.Abs(Bench.Speed.WithoutGlitch);

    public double SetpointRadPerS { get; private set; }

    /// <summary>The governed lag that the steps showed. The area between a step and its answer is the lag plus the dead time.</summary>
    public double MeasuredLagS => Math.Max(2 * periodS, (lagAreaS / (Levels.Length - 1)) - deadTimeS);

    public ArmCommand Follow(double tiltRad, double speedRadPerS)
    {
        SetpointRadPerS = speedRadPerS;
        double throttle = governor.Throttle(speedRadPerS, SpeedRadPerS, Bench.Voltage.Value, Bench.Command.Throttle);
        return new ArmCommand(limiter.Bound(throttle), tiltRad);
    }

    /// <summary>Ramps to the flight's starting point, steps about it, and then holds it.</summary>
    public ArmCommand SpinUp(double timeS, in ArmState trim)
    {
        double hover = trim.SpeedCommandRadPerS, tilt = Math.Clamp(trim.TiltCommandRad, -TiltRadPerS * timeS, TiltRadPerS * timeS);
        int step = 1 + (int)Math.Floor((timeS - RampS - SettleS) / StepS);
        if (step < 1 || step >= Levels.Length || hover <= 0)
        {
            return Follow(tilt, hover * Math.Min(1, timeS / RampS));
        }

        double target = hover * (1 + (StepShare * Levels[step]));
        lagAreaS += (target - SpeedRadPerS) / (hover * StepShare * (Levels[step] - Levels[step - 1])) * periodS;
        return Follow(tilt, target);
    }

    public bool IsAt(in ArmState trim) =>
        Math.Abs(SpeedRadPerS - trim.SpeedCommandRadPerS) < 0.02 * Math.Max(trim.SpeedCommandRadPerS, 0.5 * Bench.Speed.Limits.High)
        && Math.Abs(Bench.TiltRad - trim.TiltCommandRad) < 0.1;
}
