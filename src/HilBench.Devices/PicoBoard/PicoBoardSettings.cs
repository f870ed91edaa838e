using HilBench.Devices.BenchBoard;
using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;
using HilBench.Files.Toml;

namespace HilBench.Devices.PicoBoard;

/// <summary>A Raspberry Pi Pico bench board, and the up to four arms that are wired to it.</summary>
internal sealed record PicoBoardSettings(SerialSettings Serial, int Arm, SafetyLimits Limits, IReadOnlyList<PicoOutput> Outputs)
    : BoardSettings(Serial, Arm, Limits)
{
    public const int ChannelCount = 4;

    // In a slow loop, a sample is still a mean over no more than the Arduino's period.
    private const long LongestSampleMicros = 5000;

    private static readonly Channel[] CoarseChannels = [Channel.Voltage, Channel.Current, Channel.EscTemperature];

    public override BoardProtocol Protocol => BoardProtocol.Pico;

    /// <summary>All its ESCs have one battery, so the board's voltage is that of every arm.</summary>
    public bool OneBattery { get; init; }

    public bool HasRelay { get; init; }

    /// <summary>The frames of this long make one sample of a speed or an analogue input.</summary>
    public long SampleMicros { get; init; }

    /// <summary>The arms whose voltage the board's divider gives.</summary>
    public IEnumerable<int> ArmsOnDivider => Voltage is null ? [] : OneBattery ? Outputs.Select(output => output.Arm).Union([Arm]) : [Arm];

    public override bool SwitchesEscPower => HasRelay;

    public override IEnumerable<DriverRole> Drives =>
    [
        .. Outputs.Where(output => output.Mode != EscMode.None).Select(output => new DriverRole(output.Arm, Actuator.Esc)),
        .. Outputs.Where(output => output.Servo is not null).Select(output => new DriverRole(output.Arm, Actuator.Servo)),
    ];

    public override IEnumerable<SensorRole> Measures => Outputs.SelectMany(output => output.Roles(SampleMicros))
        .Concat(SensorRoles(SampleMicros))
        .Concat(ArmsOnDivider.Except([Arm]).Select(arm => new SensorRole(arm, Channel.Voltage, SampleMicros)))
        .OrderBy(role => role.Arm);

    protected override BoardCapabilities OutputNeeds => Outputs.Aggregate(BoardCapabilities.None, (all, output) => all | output.Needs);

    public static PicoBoardSettings Read(TomlSection section, RigContext rig)
    {
        section.Allow([.. BoardKeys, "sensor_arm", "one_battery", "relay", "outputs"]);
        SerialSettings serial = SerialSettings.Read(section, Baud);
        PicoOutput[] outputs = [.. RigContext.Parts(section, "outputs").Select(output => ReadOutput(output, rig, serial.Port))];
        bool mustNameArm = outputs.Length > 1 && ScaleKeys.Any(key => section[key] is not null);
        TomlValue? sensorArm = mustNameArm ? section.Require("sensor_arm", "0") : section["sensor_arm"];
        var board = new PicoBoardSettings(serial, sensorArm?.Integer(0, rig.Poles.Count - 1) ?? outputs[0].Arm, rig.Limits, outputs)
        {
            OneBattery = section["one_battery"]?.Flag() ?? false,
            HasRelay = section["relay"]?.Flag() ?? true,
            SampleMicros = Math.Min(LongestSampleMicros, rig.LoopPeriodMicros),
        };
        board = (PicoBoardSettings)board.WithBoardKeys(section, rig, usualReferenceV: 3.3, highestReference: "3.6 V");
        return board with { Outputs = [.. outputs.Select(board.WithoutWhatTheBoardMeasures)] };
    }

    public override PulseMap? ServoPulses(int arm) => Outputs.FirstOrDefault(output => output.Arm == arm && output.Servo is not null)?.Servo;

    public PicoArmMessage ArmWith(ushort token)
    {
        (ushort low, ushort high) = CurrentWindow();
        PerChannel<ChannelSetup> channels = Outputs.Aggregate(
            PerChannel.All(ChannelSetup.Unused), (all, output) => all.With(output.Number, output.Setup(Limits.MaxSpeedRadPerS * BoardLimitMargin)));
        return new PicoArmMessage(token, TimeoutMs, low, high, channels);
    }

    /// <param name="commands">One for each arm of the rig.</param>
    public PicoOutputMessage Output(ReadOnlySpan<ArmCommand> commands)
    {
        PerChannel<OutputMessage> channels = default;
        for (int i = 0; i < Outputs.Count; i++)
        {
            channels = channels.With(Outputs[i].Number, Outputs[i].Output(commands[Outputs[i].Arm]));
        }

        return new PicoOutputMessage(channels);
    }

    protected override IDevice Open(ISerialLink link, IClock clock, IReadingSink readings) => PicoBoardDevice.Connect(this, link, clock, readings);

    private static PicoOutput ReadOutput(TomlSection section, RigContext rig, string port)
    {
        string[] pwmKeys = [.. PulseMap.EscKeys, "tachometer_pulses"];
        section.Allow(["channel", "arm", "esc", "telemetry", .. pwmKeys, .. PulseMap.ServoKeys]);
        int number = rig.Claim(section.Require("channel", "0"), 0, ChannelCount - 1, $"channel of the board on {port}"), arm = rig.ReadArm(section);
        EscMode mode = section.Require("esc", "\"dshot300\"")
            .Choice(("dshot300", EscMode.Dshot300), ("dshot600", EscMode.Dshot600), ("pwm", EscMode.Pwm), ("none", EscMode.None));
        bool isPwm = mode == EscMode.Pwm;
        var output = new PicoOutput(number, arm, mode, isPwm ? ReadTachometerPulses(section, rig, arm) : rig.Poles[arm] / 2)
        {
            Esc = isPwm ? PulseMap.ReadEsc(section) : null,
            Servo = PulseMap.ReadServo(section, rig.Limits),
        };
        if (!isPwm && pwmKeys.Select(key => section[key]).OfType<TomlValue>().FirstOrDefault() is { } stray)
        {
            throw stray.Error("is only for esc = \"pwm\". Remove it: a DShot ESC has no pulse widths, and sends its own speed.");
        }

        if (!output.IsDshot && section["telemetry"] is { } telemetry)
        {
            throw telemetry.Error("comes only from a DShot ESC. Remove it, or set esc = \"dshot300\".");
        }

        return output.IsDshot ? output with { Coarse = ReadTelemetry(section["telemetry"]) } : output;
    }

    private static Channel[] ReadTelemetry(TomlValue? listed)
    {
        (string, Channel)[] words = [.. CoarseChannels.Select(channel => (channel.Row().Name, channel))];
        return listed is null ? CoarseChannels : [.. listed.Items().Select(item => item.Choice(words)).Distinct()];
    }

    private PicoOutput WithoutWhatTheBoardMeasures(PicoOutput output)
    {
        bool HasFinerSensor(Channel channel) => channel switch
        {
            Channel.Voltage => ArmsOnDivider.Contains(output.Arm),
            Channel.Current => Current is not null && output.Arm == Arm,
            _ => false,
        };
        return output with { Coarse = [.. output.Coarse.Where(channel => !HasFinerSensor(channel))] };
    }
}
