using HilBench.Allocation;
using HilBench.Bench.Sensing;
using HilBench.Devices.Timing;
using HilBench.Identification;
using HilBench.Verdicts.Flights;

namespace HilBench.Bench.ClosedLoop;

/// <summary>
/// The force of a rig's arm, for a simulated airframe: load = level · k(ω) · ω². Fast changes come from the speed, through the
/// calibration's curve k. The level, with its sign, is what the cell reads over what that curve gives. Without a cell it is 1.
/// Only the constructor and <see cref="Summary"/> allocate memory.
/// </summary>
internal sealed class MeasuredForce
{
    // A quarter of the hover load, and 2 % of the load at the top speed.
    private const double LeastShareOfHoverSpeed = 0.5;
    private const double LeastShareOfTopSpeed = 0.15;

    // Creep, drift and a slow beat of the vibration move a cell's level by this much, and no scatter of its samples shows that.
    private const double UnseenDoubt = 0.02;

    // A current sensor that reads nothing at rest may be unable to read below zero. It then hides an offset, which grows with its range.
    private const double LeastSeenZeroA = 0.01;
    private const double HiddenZeroA = 0.5;
    private const double HiddenZeroShareOfLimit = 0.05;

    private readonly BenchArm arm;
    private readonly CalibrationRecord record;
    private readonly UnitModel unit;
    private readonly LoadWatch? thrust;
    private readonly LoadWatch? torque;
    private readonly LoadWatch? power;
    private readonly int? calibratedThrustSign;
    private readonly int? calibratedTorqueSign;
    private readonly bool hasOtherSpin;
    private readonly double hoverRadPerS;
    private long? observedAt;

    /// <param name="arm">On the rig.</param>
    /// <param name="record">What its loads are expected to be.</param>
    /// <param name="inAirframe">The arm that it stands for. The factors are shares of this one's coefficients.</param>
    /// <param name="hoverRadPerS">The airframe's hover speed.</param>
    public MeasuredForce(BenchArm arm, CalibrationRecord record, Arm inAirframe, double hoverRadPerS)
    {
        (this.arm, this.record, unit, this.hoverRadPerS) = (arm, record, inAirframe.Unit, hoverRadPerS);
        double leastSpeed = Math.Max(LeastShareOfHoverSpeed * hoverRadPerS, LeastShareOfTopSpeed * unit.MaxSpeedRadPerS);
        LoadWatch? Watch(Channel channel) => arm[channel] is { } sensor ? new LoadWatch(sensor, leastSpeed) : null;
        (thrust, torque) = (Watch(Channel.Thrust), Watch(Channel.Torque));
        power = record.LossModel is null ? null : Watch(Channel.Current);
        hasOtherSpin = arm.Spec.Spin is { } spin && spin != inAirframe.Spin;

        // Which way another unit's or another stand's cells read says nothing of these.
        bool isOfTheseCells = record.UnitName == arm.Spec.Name && record.IsVirtual is not null;
        calibratedThrustSign = isOfTheseCells ? record.ThrustCell?.Sign : null;
        calibratedTorqueSign = isOfTheseCells ? record.TorqueCell?.Sign : null;
    }

    /// <summary>The thrust over kf·ω² of the airframe's unit. Negative for a rotor that pushes the wrong way.</summary>
    public double ThrustFactor { get; private set; } = 1;

    /// <summary>The drag torque over d·ω² of the airframe's unit. Negative for a rotor that turns the wrong way.</summary>
    public double TorqueFactor { get; private set; } = 1;

    /// <summary>The thrust cell's level, where a positive one is a push the right way.</summary>
    private MeasuredLevel? ThrustLevel => LevelOf(thrust, calibratedThrustSign ?? 1);

    /// <summary>Which way a torque counts is the rig's own choice, so only its calibration can tell the right way.</summary>
    private MeasuredLevel? TorqueLevel => LevelOf(torque, calibratedTorqueSign ?? (torque?.Level.Value < 0 ? -1 : 1));

    /// <summary>Call it once a tick, from the first throttle on.</summary>
    public void Observe(long nowMicros)
    {
        double elapsedS = Micros.ToSeconds(nowMicros - (observedAt ?? nowMicros));
        double speed = Math.Abs(arm.Speed.WithoutGlitch);
        double tiltRad = arm.HasServo ? arm.TiltRad : 0;
        observedAt = nowMicros;
        if (!double.IsFinite(speed))
        {
            return;
        }

        if (thrust?.Observe(speed, tiltRad, elapsedS) == true)
        {
            thrust.Level.Add(thrust.Sensor.Value / ThrustAt(thrust.SpeedRadPerS));
        }

        if (torque?.Observe(speed, tiltRad, elapsedS) == true && double.IsFinite(arm.TorqueZeroNm))
        {
            // The mount also feels the torque that speeds the rotor up.
            double readNm = torque.Sensor.Value - arm.TorqueZeroNm;
            double inertiaNm = Math.Sign(readNm) * unit.InertiaKgM2 * torque.AccelerationRadPerS2;
            torque.Level.Add((readNm - inertiaNm) / DragAt(torque.SpeedRadPerS));
        }

        if (power?.Observe(speed, tiltRad: 0, elapsedS) == true && record.LossModel is { } losses)
        {
            double readW = (arm.Current.Value - arm.CurrentWatch.ZeroA) * arm.Voltage.Value;
            power.Level.Add(Math.Abs(readW) / losses.PowerW(power.SpeedRadPerS));
        }

        ThrustFactor = Believed(ThrustLevel) * ThrustCoefficientAt(speed) / unit.ThrustCoefficient;
        TorqueFactor = Believed(TorqueLevel) * DragCoefficientAt(speed) / unit.DragCoefficient * (hasOtherSpin ? -1 : 1);
    }

    /// <summary>What was used and what was found, so far.</summary>
    public ForceSummary Summary() => new(arm.Spec.Name)
    {
        HasThrustCell = thrust is not null,
        HasTorqueCell = torque is not null,
        Thrust = ThrustLevel,
        Torque = TorqueLevel,
        Power = PowerLevel(),
        ThrustReadNegativeInCalibration = calibratedThrustSign < 0,
        TorqueSignIsKnown = calibratedTorqueSign is not null,
        SpinMatches = arm.Spec.Spin is null ? null : !hasOtherSpin,
    };

    private static MeasuredLevel? LevelOf(LoadWatch? watch, int sign) =>
        watch is { Level: { IsKnown: true } level } ? new MeasuredLevel(sign * level.Value, level.Doubt) : null;

    // A departure from the calibration counts as far as it stands out of the cell's noise, which would otherwise push the airframe about.
    private static double Believed(MeasuredLevel? level)
    {
        if (level is not var (share, doubt))
        {
            return 1;
        }

        double departure = share - 1;
        double clearness = Math.Pow(departure / double.Hypot(doubt, UnseenDoubt), 4);
        return 1 + (departure * clearness / (1 + clearness));
    }

    private MeasuredLevel? PowerLevel()
    {
        if (LevelOf(power, sign: 1) is not { } level || record.LossModel is not { } losses)
        {
            return null;
        }

        bool mayHideOffset = arm.CurrentWatch.ZeroA is >= 0 and < LeastSeenZeroA;
        double hiddenW = mayHideOffset ? (HiddenZeroA + (HiddenZeroShareOfLimit * arm.Current.Limits.High)) * unit.VoltageV : 0;
        return level with { Doubt = level.Doubt + (hiddenW / losses.PowerW(hoverRadPerS)) };
    }

    private double ThrustCoefficientAt(double speed) => record.ThrustCurve?.CoefficientAt(speed) ?? unit.ThrustCoefficient;

    private double DragCoefficientAt(double speed) => record.DragCurve?.CoefficientAt(speed) ?? unit.DragCoefficient;

    private double ThrustAt(double speed) => ThrustCoefficientAt(speed) * speed * speed;

    private double DragAt(double speed) => DragCoefficientAt(speed) * speed * speed;
}
