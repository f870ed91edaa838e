using HilBench.Allocation;
using HilBench.Allocation.Geometry;
using HilBench.Allocation.Units;

namespace HilBench.Flight;

/// <summary>An arm as it really moves: a dead time and a rate-limited first-order lag on each actuator, or a rig's readings.</summary>
internal sealed class PlantArm(Arm arm, bool isExternal, double tilt, double speed, double period)
{
    // A screw takes this much of the servo's rate before it turns at all, and this share of the rest.
    private const double DryFrictionRadPerS = 0.2, ViscousShare = 0.25;

    // Measured speed comes in steps, so its slope is smoothed before it counts as power.
    private const double SlopeFilterS = 0.03;

    private readonly ArmEffect effect = new(arm);
    private readonly ArmEffect thrustEffect = new(arm with { Unit = arm.Unit with { DragCoefficient = 0 } });
    private readonly UnitModel unit = arm.Unit;
    private readonly AccelerationEnvelope envelope = arm.Unit.CreateEnvelope();
    private readonly DelayLine tiltDelay = new(arm.Unit.ServoDeadTimeS / period, tilt);
    private readonly DelayLine speedDelay = new(arm.Unit.RotorDeadTimeS / period, speed);

    // A lag's mean rate over one tick, per unit of error at its start. This makes the step exact while no limit acts.
    private readonly double servoGain = (1 - Math.Exp(-arm.Unit.ServoGainPerS * period)) / period;
    private readonly double rotorGain = (1 - Math.Exp(-arm.Unit.RotorGainPerS * period)) / period;
    private readonly double slopeShare = 1 - Math.Exp(-period / SlopeFilterS);

    private ArmReading reading = new(isExternal ? tilt : null, speed);
    private double? lastMeasured;
    private double acceleration;

    public UnitModel Unit => unit;

    public bool IsExternal => isExternal;

    public double Tilt { get; private set; } = tilt;

    public double Speed { get; private set; } = speed;

    /// <summary>Drawn from the supply in the last tick: measured, or by the power equation. Negative while the rotor brakes.</summary>
    public double PowerW { get; private set; }

    public double CurrentA => reading.CurrentA ?? (PowerW / unit.VoltageV);

    public ArmFaults Faults { get; set; }

    public bool IsScrewing { get; set; }

    public void Measure(in ArmReading measured) =>
        (reading, Tilt, Speed) = (measured, measured.TiltRad ?? Tilt, Math.Max(0, measured.SpeedRadPerS));

    /// <summary>Moves through one tick, and gives the arm's wrench in the middle of it.</summary>
    public Wrench Advance(double tiltCommand, double speedCommand)
    {
        double midTilt = Tilt, midSpeed = Speed;
        if (reading.TiltRad is null)
        {
            double rate = TiltRate(tiltDelay.Pass(tiltCommand));
            (midTilt, Tilt) = (Tilt + (period / 2 * rate), Tilt + (period * rate));
        }

        if (isExternal)
        {
            acceleration += slopeShare * (((Speed - (lastMeasured ?? Speed)) / period) - acceleration);
            lastMeasured = Speed;
        }
        else
        {
            double wanted = rotorGain * (Math.Min(speedDelay.Pass(speedCommand), unit.MaxSpeedRadPerS) - Speed);
            acceleration = Math.Clamp(wanted, envelope.Lower(Speed), envelope.Upper(Speed));
            (midSpeed, Speed) = (Speed + (period / 2 * acceleration), Math.Max(0, Speed + (period * acceleration)));
        }

        PowerW = reading.CurrentA is double current
            ? current * (reading.VoltageV ?? unit.VoltageV)
            : midSpeed * ((unit.InertiaKgM2 * acceleration) + (unit.DragCoefficient * midSpeed * midSpeed)) / unit.Efficiency;
        return (Faults & ArmFaults.RotorLost) != 0 ? default : midSpeed * midSpeed * EffectAt(midTilt);
    }

    // The whole effect is thrust plus drag torque, so the thrust's own part makes up the difference between their factors.
    private Wrench EffectAt(double angle) => isExternal
        ? (reading.TorqueFactor * effect.At(angle)) + ((reading.ThrustFactor - reading.TorqueFactor) * thrustEffect.At(angle))
        : effect.At(angle);

    private double TiltRate(double command)
    {
        double error = Math.Clamp(command, unit.MinTiltRad, unit.MaxTiltRad) - Tilt;
        double rate = Math.Clamp(servoGain * error, -unit.ServoRateLimitRadPerS, unit.ServoRateLimitRadPerS);
        return (Faults & ArmFaults.ServoStuck) != 0 ? 0
            : IsScrewing ? (1 - ViscousShare) * (rate - Math.Clamp(rate, -DryFrictionRadPerS, DryFrictionRadPerS))
            : rate;
    }
}
