using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.Vesc;

/// <summary>One VESC and its motor.</summary>
/// <param name="Arm">Its index in the rig.</param>
/// <param name="CanId">Null for the VESC that has the serial cable.</param>
/// <param name="ErpmPerRadPerS">A VESC counts electrical turns: those of the shaft times half the poles.</param>
internal sealed record VescMotor(int Arm, int? CanId, double ErpmPerRadPerS)
{
    /// <summary>Without one, the VESC still sends a motor temperature: about -100 °C, or whatever its open input picks up.</summary>
    public bool HasThermistor { get; init; }
}

/// <summary>A VESC on a serial port, and those that it reaches over CAN.</summary>
/// <param name="Serial">The port.</param>
/// <param name="Motors">The one on the port comes first.</param>
/// <param name="Control">The command that the throttle becomes.</param>
/// <param name="Top">Full throttle: a duty, a speed in rad/s or a motor current in amperes.</param>
/// <param name="TimeoutS">As set in VESC Tool; zero is never.</param>
internal sealed record VescSettings(SerialSettings Serial, IReadOnlyList<VescMotor> Motors, VescCommand Control, double Top, double TimeoutS)
    : SerialDeviceSettings(Serial)
{
    private const int CommandBytes = VescFrames.OverheadBytes + 5;
    private const int ForwardingBytes = 2;
    private const long TemperaturePeriodMicros = 100_000;

    public override string Name => $"vesc on {Serial.Port}";

    public override bool RunsOnWithoutHost => TimeoutS == 0;

    public override IEnumerable<DriverRole> Drives => Motors.Select(motor => new DriverRole(motor.Arm, Actuator.Esc));

    public override IEnumerable<SensorRole> Measures => Motors.SelectMany(RolesOf);

    public override long WireMicros
    {
        get
        {
            int onCan = Motors.Count - 1, asked = onCan > 0 ? 2 : 1;
            int sent = ((Motors.Count + asked) * CommandBytes) + ((onCan + asked - 1) * ForwardingBytes);
            return Serial.WireMicros(sent + VescFrames.OverheadBytes + VescValues.SelectedPayloadBytes);
        }
    }

    public long TickMicros { get; private init; }

    /// <summary>The time between two requests on the port.</summary>
    public long CycleMicros { get; private init; }

    public static VescSettings Read(TomlSection section, RigContext rig)
    {
        section.Allow([.. SerialSettings.Keys, "arm", "control", "top_speed", "top_current", "timeout", "can", "motor_thermistor"]);
        SerialSettings serial = SerialSettings.Read(section, 115_200);
        VescMotor Motor(TomlSection part, int? canId)
        {
            int arm = rig.ReadArm(part);
            return new VescMotor(arm, canId, Rpm.From(1) * rig.Poles[arm] / 2) { HasThermistor = part["motor_thermistor"]?.Flag() ?? false };
        }

        List<VescMotor> motors = [Motor(section, null)];
        foreach (TomlSection part in section.Sections("can"))
        {
            TomlValue id = part.Allow("arm", "id", "motor_thermistor").Require("id", "1");
            motors.Add(Motor(part, rig.Claim(id, 0, 254, $"CAN ID behind {serial.Port}")));
        }

        VescCommand control = section["control"]?.Choice(
            ("duty", VescCommand.SetDuty), ("speed", VescCommand.SetErpm), ("current", VescCommand.SetCurrent)) ?? VescCommand.SetDuty;
        double top = ReadTop(section, "top_speed", Dimension.RotationalSpeed, control == VescCommand.SetErpm)
            * ReadTop(section, "top_current", Dimension.Current, control == VescCommand.SetCurrent);
        if (section["top_speed"] is { } topSpeed && top >= rig.Limits.MaxSpeedRadPerS)
        {
            throw topSpeed.Error("is not below max_speed, so full throttle would trip. Lower it.");
        }

        var settings = new VescSettings(serial, motors, control, top, section["timeout"]?.Quantity(Dimension.Time, "0 s", "2 s") ?? 1);
        return settings with { TickMicros = rig.LoopPeriodMicros, CycleMicros = rig.WholeTicks(settings.WireMicros) };
    }

    /// <summary>One request in so many asks for the temperatures too. In every one, they would slow the loop that a baud rate can hold.</summary>
    public long RequestsPerTemperature(VescMotor motor) => Math.Max(1, TemperaturePeriodMicros / PeriodMicros(motor));

    /// <summary>A throttle of zero coasts. A duty or a speed of zero would brake, so it goes as a current of zero.</summary>
    public (VescCommand Command, int Argument) Setter(VescMotor motor, double throttle)
    {
        double counts = Control switch { VescCommand.SetDuty => 100_000, VescCommand.SetCurrent => 1000, _ => motor.ErpmPerRadPerS };
        int argument = throttle > 0 ? (int)Math.Round(Math.Min(throttle, 1) * Top * counts) : 0;
        return (argument > 0 ? Control : VescCommand.SetCurrent, argument);
    }

    protected override IDevice Open(ISerialLink link, IClock clock, IReadingSink readings) => VescDevice.Connect(this, link, clock, readings);

    // Those on CAN take turns, because their replies would mingle in the first VESC's buffer.
    private long PeriodMicros(VescMotor motor) => CycleMicros * (motor.CanId is null ? 1 : Motors.Count - 1);

    private IEnumerable<SensorRole> RolesOf(VescMotor motor)
    {
        Channel[] fast = [Channel.Speed, Channel.Voltage, Channel.Current];
        Channel[] slow = motor.HasThermistor ? [Channel.EscTemperature, Channel.MotorTemperature] : [Channel.EscTemperature];
        return fast.Select(channel => new SensorRole(motor.Arm, channel, PeriodMicros(motor)))
            .Concat(slow.Select(channel => new SensorRole(motor.Arm, channel, PeriodMicros(motor) * RequestsPerTemperature(motor))));
    }

    private static double ReadTop(TomlSection section, string key, Dimension dimension, bool used) =>
        used ? section.RequirePositive(key, dimension)
        : section[key] is { } unused ? throw unused.Error($"has no effect here. Add control = \"{key[4..]}\", or remove the line.")
        : 1;
}
