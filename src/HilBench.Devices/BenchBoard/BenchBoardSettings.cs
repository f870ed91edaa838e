using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.BenchBoard;

/// <summary>A bench board, and what is wired to it. A sensor without a scale is taken to be absent.</summary>
internal sealed record BenchBoardSettings(SerialSettings Serial, int Arm, SafetyLimits Limits, PulseMap Esc, double TachPulsesPerTurn)
    : SerialDeviceSettings(Serial)
{
    public const long TelemetryPeriodMicros = 5000;

    // The board's own limits lie just outside the supervisor's, so that they act only if the host does not.
    private const double BoardLimitMargin = 1.05;

    public PulseMap? Servo { get; init; }

    public SensorScale? Voltage { get; init; }

    public SensorScale? Current { get; init; }

    public SensorScale? Tilt { get; init; }

    public SensorScale? Thrust { get; init; }

    public SensorScale? Torque { get; init; }

    public double AdcReferenceV { get; init; }

    public double CellRateHz { get; init; }

    public double TimeoutS { get; init; }

    /// <summary>The share by which the board's clock runs fast, where the rig file says so. Otherwise the driver measures it.</summary>
    public double? ClockError { get; init; }

    public double TicksPerSecond => BoardFrames.TicksPerSecond * (1 + (ClockError ?? 0));

    public override string Name => $"bench-board on {Serial.Port}";

    public override IEnumerable<DriverRole> Drives =>
        Servo is null ? [new(Arm, Actuator.Esc)] : [new(Arm, Actuator.Esc), new(Arm, Actuator.Servo)];

    public override PulseMap? ServoPulses(int arm) => arm == Arm ? Servo : null;

    public override IEnumerable<SensorRole> Measures => Sensors().Select(sensor => new SensorRole(
        Arm, sensor.Channel, sensor.Channel is Channel.Thrust or Channel.Torque ? Micros.FromSeconds(1 / CellRateHz) : TelemetryPeriodMicros));

    /// <summary>What the board must be able to do for these settings.</summary>
    public BoardCapabilities Needs =>
        Sensors().Aggregate(BoardCapabilities.Esc | (Servo is null ? 0 : BoardCapabilities.Servo), (all, sensor) => all | sensor.Capability);

    private ushort EscPeriod => Ticks(1 / Esc.RateHz, BoardRanges.MinEscPeriod, BoardRanges.MaxPeriod);

    public static BenchBoardSettings Read(TomlSection section, RigContext rig)
    {
        section.Allow(
        [
            .. SerialSettings.Keys, .. PulseMap.EscKeys, .. PulseMap.ServoKeys, "arm", "timeout", "tachometer_pulses", "adc_reference",
            "voltage_scale", "voltage_zero", "current_scale", "current_zero", "tilt_scale", "tilt_zero", "thrust_scale", "torque_scale",
            "cell_rate", "clock_error",
        ]);
        int arm = rig.ReadArm(section);
        double pulses = section["tachometer_pulses"]?.Integer(1, 100) ?? (rig.Poles[arm] / 2);
        var settings = new BenchBoardSettings(SerialSettings.Read(section, 1_000_000), arm, rig.Limits, PulseMap.ReadEsc(section), pulses)
        {
            Servo = PulseMap.ReadServo(section, rig.Limits),
            Voltage = SensorScale.ReadAnalog(section, "voltage", Dimension.Voltage),
            Current = SensorScale.ReadAnalog(section, "current", Dimension.Current),
            Tilt = SensorScale.ReadAnalog(section, "tilt", Dimension.Angle),
            Thrust = SensorScale.Read(section["thrust_scale"], Dimension.Force),
            Torque = SensorScale.Read(section["torque_scale"], Dimension.Torque),
            AdcReferenceV = section["adc_reference"]?.Quantity(Dimension.Voltage, "1 V", "5.5 V") ?? 5,
            CellRateHz = section["cell_rate"]?.Quantity(Dimension.Frequency, "10 Hz", "80 Hz") ?? 10,
            TimeoutS = section["timeout"]?.Quantity(Dimension.Time, "20 ms", "1 s") ?? 0.1,
            ClockError = section["clock_error"]?.Quantity(Dimension.Share, "-2 %", "2 %"),
        };
        if (section["timeout"] is { } timeout && Micros.FromSeconds(settings.TimeoutS) < 3 * rig.LoopPeriodMicros)
        {
            throw timeout.Error("is under three ticks of the loop, so one lost frame would stop the run. Lengthen it, or raise loop_rate.");
        }

        if (pulses * rig.Limits.MaxSpeedRadPerS * BoardLimitMargin / (2 * Math.PI) > BoardRanges.MaxEdgesPerSecond)
        {
            throw section.Error(
                $"at max_speed the tachometer gives over {BoardRanges.MaxEdgesPerSecond} pulses a second, which the board cannot time. "
                + "Lower max_speed, or use fewer tachometer_pulses.");
        }

        settings.RequireHeadroom(section["voltage_scale"], settings.Voltage, rig.Limits.MaxVoltageV, "max_voltage");
        settings.RequireHeadroom(section["current_scale"], settings.Current, rig.Limits.MaxCurrentA, "max_current");
        return settings;
    }

    /// <summary>What the ADC reads for a quantity, where 65,536 is its reference.</summary>
    public ushort AdcCounts(SensorScale scale, double value) =>
        (ushort)Math.Clamp(Math.Round(scale.Raw(value) / AdcReferenceV * 65536), 0, ushort.MaxValue);

    public double AdcValue(SensorScale scale, ushort counts) => scale.Value(counts / 65536.0 * AdcReferenceV);

    /// <summary>Turns a tachometer period in ticks into rad/s, and, being its own inverse, a speed into a period.</summary>
    public double TachReciprocal(double periodOrSpeed) => 2 * Math.PI * TicksPerSecond / (TachPulsesPerTurn * periodOrSpeed);

    public ArmMessage ArmWith(ushort token)
    {
        double limitA = Limits.MaxCurrentA * BoardLimitMargin;
        (ushort one, ushort other) = Current is null
            ? (ushort.MinValue, ushort.MaxValue)
            : (AdcCounts(Current, -limitA), AdcCounts(Current, limitA));
        return new ArmMessage(
            token,
            (ushort)Math.Round(TimeoutS * 1000),
            EscPeriod,
            EscPulse(0),
            Ticks(1 / (Servo?.RateHz ?? 50), BoardRanges.MinServoPeriod, BoardRanges.MaxPeriod),
            Math.Min(one, other),
            Math.Max(one, other),
            (uint)TachReciprocal(Limits.MaxSpeedRadPerS * BoardLimitMargin));
    }

    public OutputMessage Output(ArmCommand command) => new(
        EscPulse(command.Throttle), Servo is null ? default : Ticks(Servo.PulseS(command.TiltRad), BoardRanges.MinPulse, BoardRanges.MaxPulse));

    protected override IDevice Open(ISerialLink link, IClock clock, IReadingSink readings) =>
        BenchBoardDevice.Connect(this, link, clock, readings);

    // The board ignores a command that is out of range, and rounding or the clock's error may carry one just over the edge.
    private ushort Ticks(double seconds, int min, int max) => (ushort)Math.Clamp(Math.Round(seconds * TicksPerSecond), min, max);

    private ushort EscPulse(double throttle) =>
        Ticks(Esc.PulseS(throttle), BoardRanges.MinPulse, Math.Min(BoardRanges.MaxPulse, EscPeriod - BoardRanges.MinEscGap));

    // A sensor that saturates below a limit would hide that limit for ever.
    private void RequireHeadroom(TomlValue? key, SensorScale? scale, double limit, string limitName)
    {
        if (key is not null && scale is not null && AdcCounts(scale, limit * BoardLimitMargin) is < 128 or > ushort.MaxValue - 128)
        {
            throw key.Error(
                $"puts {limitName} at or beyond the end of the ADC's range, so it could never trip. "
                + "Lower the limit, or use a sensor with more range.");
        }
    }

    private IEnumerable<(Channel Channel, BoardCapabilities Capability)> Sensors()
    {
        (Channel Channel, BoardCapabilities Capability, bool Present)[] all =
        [
            (Channel.Speed, BoardCapabilities.Tachometer, true),
            (Channel.Voltage, BoardCapabilities.Voltage, Voltage is not null),
            (Channel.Current, BoardCapabilities.Current, Current is not null),
            (Channel.Thrust, BoardCapabilities.Thrust, Thrust is not null),
            (Channel.Torque, BoardCapabilities.Torque, Torque is not null),
            (Channel.Tilt, BoardCapabilities.Angle, Tilt is not null),
        ];
        return all.Where(sensor => sensor.Present).Select(sensor => (sensor.Channel, sensor.Capability));
    }
}
