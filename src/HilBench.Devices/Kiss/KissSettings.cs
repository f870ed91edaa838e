using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.Kiss;

/// <summary>The telemetry wire of one ESC, which sends unasked. Its frames name no motor, so each ESC needs a port of its own.</summary>
internal sealed record KissSettings(SerialSettings Serial, int Arm, double ErpmPerRadPerS, IReadOnlyList<Channel> Channels, long PeriodMicros)
    : SerialDeviceSettings(Serial)
{
    public long TickMicros { get; init; }

    public override string Name => $"kiss on {Serial.Port}";

    public override bool NeedsEscPower => true;

    public override IEnumerable<SensorRole> Measures => Channels.Select(channel => new SensorRole(Arm, channel, PeriodMicros));

    public static KissSettings Read(TomlSection section, RigContext rig)
    {
        section.Allow([.. SerialSettings.Keys, "arm", "measures", "period"]);
        int arm = rig.ReadArm(section);
        return new KissSettings(
            SerialSettings.Read(section, 115_200),
            arm,
            Rpm.From(1) * rig.Poles[arm] / 2,
            RigContext.ReadChannels(section, Channel.Speed, Channel.Voltage, Channel.Current, Channel.EscTemperature),
            Math.Max(rig.LoopPeriodMicros, Micros.FromSeconds(section["period"]?.Quantity(Dimension.Time, "2 ms", "100 ms") ?? 0.03)))
        {
            TickMicros = rig.LoopPeriodMicros,
        };
    }

    // It waits for no frame: behind a power relay, the ESC is silent until arming.
    protected override IDevice Open(ISerialLink link, IClock clock, IReadingSink readings) =>
        new KissDevice(this, link, clock, readings);
}
