using HilBench.Allocation;
using HilBench.Allocation.Geometry;
using HilBench.Allocation.Units;

namespace HilBench.Flight;

/// <summary>A rotor as it really turns: a dead time and a first-order lag within its power, or a rig's readings.</summary>
/// <param name="arm">With its true unit.</param>
/// <param name="servo">Null for a fixed rotor. Others may share it, so the caller advances it.</param>
/// <param name="speed">At the start.</param>
/// <param name="period">The length of a tick.</param>
/// <param name="slowingGainPerS">Null where the rotor slows with the lag that it speeds up with.</param>
internal sealed class PlantArm(Arm arm, PlantServo? servo, double speed, double period, double? slowingGainPerS = null)
{
    private readonly ArmEffect effect = new(arm);
    private readonly ArmEffect thrustEffect = new(arm with { Unit = arm.Unit with { DragCoefficient = 0 } });

    // The motor's torque is J ω̇ + d ω², so the first term acts on the body just as the second does.
    private readonly ArmEffect reactionEffect = new(arm with { Unit = arm.Unit with { ThrustCoefficient = 0, DragCoefficient = arm.Unit.InertiaKgM2 } });
    private readonly UnitModel unit = arm.Unit;
    private readonly AccelerationEnvelope envelope = arm.Unit.CreateEnvelope();
    private readonly DelayLine delay = new(arm.Unit.RotorDeadTimeS / period, speed);
    private readonly double risingGain = Lag.MeanGain(arm.Unit.RotorGainPerS, period);
    private readonly double slowingGain = Lag.MeanGain(slowingGainPerS ?? arm.Unit.RotorGainPerS, period);
    private MeasuredSlope slope = new(period);
    private ArmReading reading = new(null, speed);

    public UnitModel Unit => unit;

    public PlantServo? Servo => servo;

    public bool IsExternal { get; init; }

    public double Tilt => servo?.TiltRad ?? 0;

    public double Speed { get; private set; } = speed;

    /// <summary>At its supply's voltage in the last tick.</summary>
    public double TopSpeed { get; private set; } = arm.Unit.MaxSpeedRadPerS;

    public double Acceleration { get; private set; }

    /// <summary>The least and the most that the rotor could have accelerated in the last tick, by its model.</summary>
    public RateBounds Reachable { get; private set; }

    /// <summary>Of its supply, in the last tick.</summary>
    public double VoltageV { get; private set; } = arm.Unit.VoltageV;

    /// <summary>Drawn from the supply in the last tick: measured, or by the power equation. Negative while the rotor brakes.</summary>
    public double PowerW { get; private set; }

    /// <summary>What its model draws to hold its present speed.</summary>
    public double SteadyPowerW => unit.DragCoefficient * Speed * Speed * Speed / unit.Efficiency;

    public double CurrentA => reading.CurrentA ?? (PowerW / VoltageV);

    public bool IsLost { get; set; }

    public void Measure(in ArmReading measured)
    {
        (reading, Speed) = (measured, Math.Max(0, measured.SpeedRadPerS));
        if (measured.TiltRad is double tilt)
        {
            servo?.Measure(tilt);
        }
    }

    /// <summary>Moves through one tick, and gives the arm's wrench in the middle of it.</summary>
    /// <param name="command">The speed setpoint.</param>
    /// <param name="battery">Null where there is no simulated battery. A rig's arm has its own supply.</param>
    public Wrench Advance(double command, PlantBattery? battery = null)
    {
        VoltageV = (IsExternal ? reading.VoltageV : battery?.VoltageV) ?? unit.VoltageV;
        TopSpeed = IsExternal || battery is null ? unit.MaxSpeedRadPerS : unit.TopSpeedAt(battery.SteadyVoltageV);
        Reachable = new RateBounds(envelope.Lower(Speed), IsExternal || battery is null ? envelope.Upper(Speed) : UpperOnBattery());
        double midSpeed = Speed;
        if (IsExternal)
        {
            Acceleration = slope.Next(Speed);
        }
        else
        {
            double error = Math.Min(delay.Pass(command), TopSpeed) - Speed;
            Acceleration = Math.Clamp((error < 0 ? slowingGain : risingGain) * error, Reachable.Min, Reachable.Max);
            (midSpeed, Speed) = (Speed + (period / 2 * Acceleration), Math.Max(0, Speed + (period * Acceleration)));
        }

        PowerW = reading.CurrentA is double current
            ? current * VoltageV
            : midSpeed * ((unit.InertiaKgM2 * Acceleration) + (unit.DragCoefficient * midSpeed * midSpeed)) / unit.Efficiency;
        return IsLost ? default : midSpeed * midSpeed * EffectAt(servo?.MidTiltRad ?? 0);
    }

    /// <summary>The moment on the body of the rotor's change of speed in the last tick. A rig's rotor that turns the wrong way reverses it.</summary>
    public Wrench Reaction() => IsLost ? default : Math.Sign(reading.TorqueFactor) * Acceleration * reactionEffect.At(servo?.MidTiltRad ?? 0);

    // The power equation, ηVI = Jωω̇ + dω³, at this tick's voltage.
    private double UpperOnBattery()
    {
        double torque = (unit.Efficiency * VoltageV * unit.MaxCurrentA / Speed) - (unit.DragCoefficient * Speed * Speed);
        return Math.Clamp(torque / unit.InertiaKgM2, unit.MinAccelerationRadPerS2, unit.MaxAccelerationRadPerS2);
    }

    // The whole effect is thrust plus drag torque, so the thrust's own part makes up the difference between their factors.
    private Wrench EffectAt(double tilt) => IsExternal
        ? (reading.TorqueFactor * effect.At(tilt)) + ((reading.ThrustFactor - reading.TorqueFactor) * thrustEffect.At(tilt))
        : effect.At(tilt);
}
