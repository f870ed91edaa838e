using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.BenchBoard;

/// <summary>What every bench board has: a timeout, three analogue inputs and two cells. A sensor without a scale is taken to be absent.</summary>
/// <param name="Serial">Its port.</param>
/// <param name="Arm">The arm that those sensors serve.</param>
/// <param name="Limits">The rig's.</param>
internal abstract record BoardSettings(SerialSettings Serial, int Arm, SafetyLimits Limits) : SerialDeviceSettings(Serial)
{
    /// <summary>The board's own limits lie just outside the supervisor's, so that they act only if the host does not.</summary>
    public const double BoardLimitMargin = 1.05;

    protected const int Baud = 1_000_000;

    public abstract BoardProtocol Protocol { get; }

    public SensorScale? Voltage { get; init; }

    public SensorScale? Current { get; init; }

    public SensorScale? Tilt { get; init; }

    public SensorScale? Thrust { get; init; }

    public SensorScale? Torque { get; init; }

    public double AdcReferenceV { get; init; }

    public double CellRateHz { get; init; }

    public double TimeoutS { get; init; }

    public sealed override string Name => $"{Protocol.DeviceType} on {Serial.Port}";

    /// <summary>What the board must be able to do for these settings.</summary>
    public BoardCapabilities Needs => Sensors().Aggregate(OutputNeeds, (all, sensor) => all | sensor.Capability);

    protected static string[] ScaleKeys { get; } = ["voltage_scale", "current_scale", "tilt_scale", "thrust_scale", "torque_scale"];

    protected static string[] BoardKeys { get; } =
        [.. SerialSettings.Keys, .. ScaleKeys, "voltage_zero", "current_zero", "tilt_zero", "adc_reference", "cell_rate", "timeout"];

    protected abstract BoardCapabilities OutputNeeds { get; }

    protected ushort TimeoutMs => (ushort)Math.Round(TimeoutS * 1000);

    /// <summary>What the ADC reads for a quantity, where 65,536 is its reference.</summary>
    public ushort AdcCounts(SensorScale scale, double value) =>
        (ushort)Math.Clamp(Math.Round(scale.Raw(value) / AdcReferenceV * 65536), 0, ushort.MaxValue);

    public double AdcValue(SensorScale scale, double counts) => scale.Value(counts / 65536.0 * AdcReferenceV);

    /// <summary>These settings, with what the section says under <see cref="BoardKeys"/>.</summary>
    protected BoardSettings WithBoardKeys(TomlSection section, RigContext rig, double usualReferenceV, string highestReference)
    {
        BoardSettings settings = this with
        {
            Voltage = SensorScale.ReadAnalog(section, "voltage", Dimension.Voltage),
            Current = SensorScale.ReadAnalog(section, "current", Dimension.Current),
            Tilt = SensorScale.ReadAnalog(section, "tilt", Dimension.Angle),
            Thrust = SensorScale.Read(section["thrust_scale"], Dimension.Force),
            Torque = SensorScale.Read(section["torque_scale"], Dimension.Torque),
            AdcReferenceV = section["adc_reference"]?.Quantity(Dimension.Voltage, "1 V", highestReference) ?? usualReferenceV,
            CellRateHz = section["cell_rate"]?.Quantity(Dimension.Frequency, "10 Hz", "80 Hz") ?? 10,
            TimeoutS = section["timeout"]?.Quantity(Dimension.Time, "20 ms", "1 s") ?? 0.1,
        };
        if (section["timeout"] is { } timeout && Micros.FromSeconds(settings.TimeoutS) < 3 * rig.LoopPeriodMicros)
        {
            throw timeout.Error("is under three ticks of the loop, so one lost frame would stop the run. Lengthen it, or raise loop_rate.");
        }

        settings.RequireHeadroom(section["voltage_scale"], settings.Voltage, rig.Limits.MaxVoltageV, "max_voltage");
        settings.RequireHeadroom(section["current_scale"], settings.Current, rig.Limits.MaxCurrentA, "max_current");
        return settings;
    }

    /// <summary>Reads <c>tachometer_pulses</c>, for each turn of an arm's shaft.</summary>
    protected static int ReadTachometerPulses(TomlSection section, RigContext rig, int arm)
    {
        int pulses = section["tachometer_pulses"]?.Integer(1, 100) ?? (rig.Poles[arm] / 2);
        return pulses * rig.Limits.MaxSpeedRadPerS * BoardLimitMargin / (2 * Math.PI) <= BoardRanges.MaxEdgesPerSecond
            ? pulses
            : throw section.Error(
                $"at max_speed the tachometer gives over {BoardRanges.MaxEdgesPerSecond} pulses a second, which the board cannot time. "
                + "Lower max_speed, or use fewer tachometer_pulses.");
    }

    /// <summary>The ADC's readings between which the board lets the current be.</summary>
    protected (ushort Low, ushort High) CurrentWindow()
    {
        double limitA = Limits.MaxCurrentA * BoardLimitMargin;
        (ushort one, ushort other) = Current is null
            ? (ushort.MinValue, ushort.MaxValue)
            : (AdcCounts(Current, -limitA), AdcCounts(Current, limitA));
        return (Math.Min(one, other), Math.Max(one, other));
    }

    protected IEnumerable<SensorRole> SensorRoles(long analogPeriodMicros) => Sensors().Select(sensor => new SensorRole(
        Arm, sensor.Channel, sensor.Channel is Channel.Thrust or Channel.Torque ? Micros.FromSeconds(1 / CellRateHz) : analogPeriodMicros));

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
        (Channel Channel, BoardCapabilities Capability, SensorScale? Scale)[] all =
        [
            (Channel.Voltage, BoardCapabilities.Voltage, Voltage),
            (Channel.Current, BoardCapabilities.Current, Current),
            (Channel.Thrust, BoardCapabilities.Thrust, Thrust),
            (Channel.Torque, BoardCapabilities.Torque, Torque),
            (Channel.Tilt, BoardCapabilities.Angle, Tilt),
        ];
        return all.Where(sensor => sensor.Scale is not null).Select(sensor => (sensor.Channel, sensor.Capability));
    }
}
