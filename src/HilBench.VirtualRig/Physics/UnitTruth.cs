using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.VirtualRig.Habits;

namespace HilBench.VirtualRig.Physics;

/// <summary>
/// The true values of one virtual arm, in SI. No driver or fit can see them. The defaults are an arm of about the
/// reference airframe's size: a 410 Kv motor and a 12 inch propeller on six cells.
/// </summary>
internal sealed record UnitTruth
{
    /// <summary>At the hover speed, in standard air. So is the drag coefficient.</summary>
    public double ThrustCoefficient { get; init; } = 2.14e-5;

    public double DragCoefficient { get; init; } = 3.5e-7;

    public double InertiaKgM2 { get; init; } = 4.5e-4;

    /// <summary>Where <c>worn-bearing</c> is sized, and the scale of the sensors' noise.</summary>
    public double HoverSpeedRadPerS { get; init; } = Rpm.ToRadPerS(5800);

    /// <summary>Kv, in rad/s per volt.</summary>
    public double SpeedConstant { get; init; } = Rpm.ToRadPerS(410);

    public double WindingOhms { get; init; } = 0.13;

    /// <summary>At hover speed. Half of it is dry friction, and half grows with speed, as eddy losses do.</summary>
    public double NoLoadCurrentA { get; init; } = 0.7;

    /// <summary>The most that the ESC draws from the supply. It lets 1.5 times this into the windings, and 1.2 times out.</summary>
    public double EscCurrentLimitA { get; init; } = 17;

    public double EscDelayS { get; init; } = 0.006;

    /// <summary>The time in which the ESC's duty can cross its range.</summary>
    public double EscSlewS { get; init; } = 0.05;

    /// <summary>Open-circuit, at the start of the run.</summary>
    public double BatteryV { get; init; } = 24.2;

    public double BatteryOhms { get; init; } = 0.06;

    public double ServoGainPerS { get; init; } = 6;

    public double ServoRateRadPerS { get; init; } = 7.85;

    public double ServoAccelerationRadPerS2 { get; init; } = 250;

    public double ServoDelayS { get; init; } = 0.008;

    public double ServoBacklashRad { get; init; } = 0.003;

    /// <summary>What tilts with the arm. It weighs on a cell that turns too.</summary>
    public double UnitMassKg { get; init; } = 0.2;

    public bool CellTurnsWithArm { get; init; }

    /// <summary>Multiplies every sensor's noise and drift.</summary>
    public double Noise { get; init; } = 1;

    /// <summary>A reversed rotor: thrust and torque change sign, and the propeller works badly.</summary>
    public bool Reversed { get; init; }

    /// <summary>Friction beyond the no-load current's.</summary>
    public double BearingTorqueNm { get; init; }

    /// <summary>Creep of the thrust cell's zero beyond the usual, in hover thrusts each minute.</summary>
    public double CellCreepPerMinute { get; init; }

    public RotorHabits Rotor { get; init; } = new();

    public EscHabits Esc { get; init; } = new();

    public DshotHabits Dshot { get; init; } = new();

    public CellHabits Cells { get; init; } = new();

    public CurrentHabits Current { get; init; } = new();

    public TachometerHabits Tachometer { get; init; } = new();

    public ServoHabits Servo { get; init; } = new();

    public ShakeHabits Shake { get; init; } = new();

    public double HoverThrustN => ThrustCoefficient * HoverSpeedRadPerS * HoverSpeedRadPerS;

    public double HoverTorqueNm => DragCoefficient * HoverSpeedRadPerS * HoverSpeedRadPerS;

    /// <summary>What the ESC's own electronics take.</summary>
    public double IdlePowerW => 0.002 * BatteryV * EscCurrentLimitA;

    /// <summary>A plausible unit for a propeller of 3 to 22 inches, scattered by the seed.</summary>
    public static UnitTruth ForPropeller(double diameterM, int seed)
    {
        var random = new Random(seed);
        double Around(double value, double share) => value * (1 + (share * ((2 * random.NextDouble()) - 1)));

        // T = CT ρ n² D⁴ and Q = CP ρ n² D⁵ / 2π, with n in turns a second.
        double perRadPerS2 = 1.225 * Math.Pow(diameterM, 4) / (4 * Math.PI * Math.PI), size = diameterM / 0.3048;
        double drag = Around(0.045, 0.25) * perRadPerS2 * diameterM / (2 * Math.PI);
        double top = Around(135, 0.12) / (diameterM / 2), volts = Around(size < 0.45 ? 15.8 : size < 1.4 ? 24.2 : 47, 0.03);
        double kv = top / (0.87 * volts), amperes = drag * top * top * kv;
        return new UnitTruth
        {
            ThrustCoefficient = Around(0.1, 0.25) * perRadPerS2,
            DragCoefficient = drag,
            InertiaKgM2 = Around(0.8, 0.3) * drag * top * Math.Sqrt(size),
            HoverSpeedRadPerS = 0.65 * top,
            SpeedConstant = kv,
            WindingOhms = Around(0.085, 0.25) * volts / amperes,
            NoLoadCurrentA = Around(0.06, 0.4) * amperes,
            EscCurrentLimitA = Around(1.45, 0.1) * amperes,
            EscDelayS = Around(0.006, 0.5),
            BatteryV = volts,
            BatteryOhms = Around(0.035, 0.4) * volts / amperes,
            ServoGainPerS = Around(13, 0.5),
            ServoRateRadPerS = Around(7, 0.3),
            ServoDelayS = Around(0.01, 0.5),
        };
    }

    /// <summary>These values, with those of a <c>[[virtual.units]]</c> section in their place.</summary>
    public UnitTruth With(TomlSection section)
    {
        section.Allow(
        [
            "thrust_coefficient", "drag_coefficient", "inertia", "hover_speed", "kv", "winding_resistance", "no_load_current", "esc_current_limit",
            "esc_delay", "esc_slew", "battery_voltage", "battery_resistance", "servo_gain", "servo_rate_limit", "servo_acceleration_limit",
            "servo_delay", "servo_backlash", "noise",
            .. RotorHabits.Keys, .. EscHabits.Keys, .. CellHabits.Keys, .. CurrentHabits.Keys, .. TachometerHabits.Keys, .. ServoHabits.Keys,
            .. ShakeHabits.Keys, .. DshotHabits.Keys,
        ]);
        return this with
        {
            ThrustCoefficient = section["thrust_coefficient"]?.Quantity(Dimension.ThrustCoefficient, "1e-10 N s2", "1 N s2") ?? ThrustCoefficient,
            DragCoefficient = section["drag_coefficient"]?.Quantity(Dimension.DragCoefficient, "1e-12 N m s2", "1 N m s2") ?? DragCoefficient,
            InertiaKgM2 = section["inertia"]?.Positive(Dimension.Inertia) ?? InertiaKgM2,
            HoverSpeedRadPerS = section["hover_speed"]?.Positive(Dimension.RotationalSpeed) ?? HoverSpeedRadPerS,
            SpeedConstant = section["kv"]?.Positive(Dimension.SpeedConstant) ?? SpeedConstant,
            WindingOhms = section["winding_resistance"]?.Positive(Dimension.Resistance) ?? WindingOhms,
            NoLoadCurrentA = section["no_load_current"]?.Positive(Dimension.Current) ?? NoLoadCurrentA,
            EscCurrentLimitA = section["esc_current_limit"]?.Positive(Dimension.Current) ?? EscCurrentLimitA,
            EscDelayS = section["esc_delay"]?.Quantity(Dimension.Time, "0 s", "200 ms") ?? EscDelayS,
            EscSlewS = section["esc_slew"]?.Positive(Dimension.Time) ?? EscSlewS,
            BatteryV = section["battery_voltage"]?.Positive(Dimension.Voltage) ?? BatteryV,
            BatteryOhms = section["battery_resistance"]?.Positive(Dimension.Resistance) ?? BatteryOhms,
            ServoGainPerS = section["servo_gain"]?.Quantity(Dimension.Frequency, "1 /s", "60 /s") ?? ServoGainPerS,
            ServoRateRadPerS = section["servo_rate_limit"]?.Positive(Dimension.RotationalSpeed) ?? ServoRateRadPerS,
            ServoAccelerationRadPerS2 = section["servo_acceleration_limit"]?.Positive(Dimension.RotationalAcceleration) ?? ServoAccelerationRadPerS2,
            ServoDelayS = section["servo_delay"]?.Quantity(Dimension.Time, "0 s", "200 ms") ?? ServoDelayS,
            ServoBacklashRad = section["servo_backlash"]?.Quantity(Dimension.Angle, "0 deg", "20 deg") ?? ServoBacklashRad,
            Noise = section["noise"]?.Number(0, 100) ?? Noise,
            Rotor = Rotor.With(section),
            Esc = Esc.With(section),
            Dshot = Dshot.With(section),
            Cells = Cells.With(section),
            Current = Current.With(section),
            Tachometer = Tachometer.With(section),
            Servo = Servo.With(section),
            Shake = Shake.With(section),
        };
    }

    /// <summary>The propeller's thrust at a speed, in the rig's air.</summary>
    public double ThrustAt(double speedRadPerS) =>
        ThrustCoefficient * Rotor.ThrustFactor(speedRadPerS / HoverSpeedRadPerS) * speedRadPerS * speedRadPerS;

    /// <summary>The propeller's drag torque at a speed, in the rig's air.</summary>
    public double DragAt(double speedRadPerS) =>
        DragCoefficient * Rotor.DragFactor(speedRadPerS / HoverSpeedRadPerS) * speedRadPerS * speedRadPerS;

    /// <summary>The friction that a motor turning at this speed must overcome.</summary>
    public double FrictionNm(double speedRadPerS) =>
        (0.5 * NoLoadCurrentA / SpeedConstant * (1 + (speedRadPerS / HoverSpeedRadPerS))) + BearingTorqueNm;

    /// <summary>The electrical power that holds a speed with a cold motor.</summary>
    public double SteadyPowerW(double speedRadPerS)
    {
        double amperes = (DragAt(speedRadPerS) + FrictionNm(speedRadPerS)) * SpeedConstant;
        return (amperes * ((speedRadPerS / SpeedConstant) + (amperes * WindingOhms))) + IdlePowerW;
    }
}
