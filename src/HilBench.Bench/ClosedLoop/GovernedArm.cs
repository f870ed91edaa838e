using HilBench.Bench.Sensing;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Verdicts.Flights;

namespace HilBench.Bench.ClosedLoop;

/// <summary>An arm of the rig that takes speeds instead of throttles.</summary>
internal sealed class GovernedArm
{
    private const double RampS = 2;
    private const double SettleS = 1;
    private const double StepS = 0.5;
    private const double StepShare = 0.04;
    private const double TiltRadPerS = 1;

    // The cells are read with the arm upright, so it tilts no further than this until the steps are over.
    private const double TestTiltRad = 0.2;

    // An idling rotor turns well above the speed at which its sensor goes deaf.
    private const double IdleShareOfTop = 0.15;
    private const double IdleOverSpeedFloor = 1.3;

    // Up, back, down, back: two steps each way about hover.
    private static readonly double[] Levels = [0, 1, 0, -1, 0];

    private readonly SpeedFilter speed;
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
        speed = new SpeedFilter(arm.Speed, periodS);
        governor = new SpeedGovernor(record.ThrottleMap, lagS, deadTimeS, periodS);
        limiter = new SurgeLimiter(arm, record, governor, limits, periodS);
        IdleRadPerS = Math.Max(IdleShareOfTop * record.ThrottleMap.SpeedsRadS[^1], IdleOverSpeedFloor * (record[Figure.SpeedFloor]?.Value ?? 0));
    }

    /// <summary>How long <see cref="SpinUp"/> takes to reach hover and measure the lag.</summary>
    public static double SpinUpS => RampS + SettleS + ((Levels.Length - 1) * StepS);

    public BenchArm Bench { get; }

    /// <summary>The lowest speed that can be governed.</summary>
    public double IdleRadPerS { get; }

    public double SpeedRadPerS => speed.RadPerS;

    public double SetpointRadPerS { get; private set; }

    /// <summary>What the governor last asked for, before any limit.</summary>
    public double WantedThrottle { get; private set; }

    /// <summary>The governed lag that the steps showed. The area between a step and its answer is the lag plus the dead time.</summary>
    public double MeasuredLagS => Math.Max(2 * periodS, (lagAreaS / (Levels.Length - 1)) - deadTimeS);

    /// <summary>Call it at the start of each tick.</summary>
    public void Observe() => speed.Observe();

    public ArmCommand Follow(double tiltRad, double speedRadPerS)
    {
        SetpointRadPerS = speedRadPerS;
        WantedThrottle = governor.Throttle(speedRadPerS, SpeedRadPerS, Bench.Voltage.Value, Bench.Command.Throttle);
        return new ArmCommand(limiter.Bound(WantedThrottle), tiltRad);
    }

    /// <summary>Ramps to the test speed, steps about it, and then goes to the flight's starting point and holds it.</summary>
    public ArmCommand SpinUp(double timeS, in ArmStart start)
    {
        double test = start.TestSpeedRadPerS;
        double sinceStepsS = Math.Max(0, timeS - SpinUpS);
        double reachRad = Math.Min(TiltRadPerS * timeS, TestTiltRad + (TiltRadPerS * sinceStepsS));
        double tilt = Math.Clamp(start.TiltRad, -reachRad, reachRad);
        int step = 1 + (int)Math.Floor((timeS - RampS - SettleS) / StepS);
        if (step < 1)
        {
            return Follow(tilt, test * Math.Min(1, timeS / RampS));
        }

        if (step >= Levels.Length)
        {
            return Follow(tilt, Math.Max(start.SpeedRadPerS, test * (1 - (sinceStepsS / RampS))));
        }

        double target = test * (1 + (StepShare * Levels[step]));
        lagAreaS += (target - SpeedRadPerS) / (test * StepShare * (Levels[step] - Levels[step - 1])) * periodS;
        return Follow(tilt, target);
    }
}
