using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.BenchBoard;

/// <summary>An Arduino bench board, and the one arm that is wired to it.</summary>
internal sealed record BenchBoardSettings(SerialSettings Serial, int Arm, SafetyLimits Limits, PulseMap Esc, double TachPulsesPerTurn)
    : BoardSettings(Serial, Arm, Limits)
{
    public override BoardProtocol Protocol => BoardProtocol.Arduino;

    public PulseMap? Servo { get; init; }

    /// <summary>The share by which the board's clock runs fast, where the rig file says so. Otherwise the driver measures it.</summary>
    public double? ClockError { get; init; }

    public double TicksPerSecond => BoardFrames.TicksPerSecond * (1 + (ClockError ?? 0));

    public BoardTicks Ticks => new(TicksPerSecond);

    public override IEnumerable<DriverRole> Drives =>
        Servo is null ? [new(Arm, Actuator.Esc)] : [new(Arm, Actuator.Esc), new(Arm, Actuator.Servo)];

    public override PulseMap? ServoPulses(int arm) => arm == Arm ? Servo : null;

    public override IEnumerable<SensorRole> Measures =>
        SensorRoles(Protocol.TelemetryPeriodMicros).Prepend(new SensorRole(Arm, Channel.Speed, Protocol.TelemetryPeriodMicros));

    protected override BoardCapabilities OutputNeeds =>
        BoardCapabilities.Esc | BoardCapabilities.Tachometer | (Servo is null ? 0 : BoardCapabilities.Servo);

    public static BenchBoardSettings Read(TomlSection section, RigContext rig)
    {
        section.Allow([.. BoardKeys, .. PulseMap.EscKeys, .. PulseMap.ServoKeys, "arm", "tachometer_pulses", "clock_error"]);
        int arm = rig.ReadArm(section), pulses = ReadTachometerPulses(section, rig, arm);
        var settings = new BenchBoardSettings(SerialSettings.Read(section, Baud), arm, rig.Limits, PulseMap.ReadEsc(section), pulses)
        {
            Servo = PulseMap.ReadServo(section, rig.Limits),
            ClockError = section["clock_error"]?.Quantity(Dimension.Share, "-2 %", "2 %"),
        };
        return (BenchBoardSettings)settings.WithBoardKeys(section, rig, usualReferenceV: 5, highestReference: "5.5 V");
    }

    /// <summary>Turns a tachometer period in ticks into rad/s, and, being its own inverse, a speed into a period.</summary>
    public double TachReciprocal(double periodOrSpeed) => Ticks.Reciprocal(TachPulsesPerTurn, periodOrSpeed);

    public ArmMessage ArmWith(ushort token)
    {
        (ushort low, ushort high) = CurrentWindow();
        uint minTachPeriod = (uint)TachReciprocal(Limits.MaxSpeedRadPerS * BoardLimitMargin);
        return new ArmMessage(token, TimeoutMs, Ticks.EscPeriod(Esc), Ticks.EscPulse(Esc, 0), Ticks.ServoPeriod(Servo), low, high, minTachPeriod);
    }

    public OutputMessage Output(ArmCommand command) => new(Ticks.EscPulse(Esc, command.Throttle), Ticks.ServoPulse(Servo, command.TiltRad));

    protected override IDevice Open(ISerialLink link, IClock clock, IReadingSink readings) =>
        BenchBoardDevice.Connect(this, link, clock, readings);
}
