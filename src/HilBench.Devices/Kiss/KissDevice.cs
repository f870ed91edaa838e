using HilBench.Devices.Serial;

namespace HilBench.Devices.Kiss;

/// <summary>Listens to an ESC's telemetry. It sends nothing.</summary>
internal sealed class KissDevice : SerialDevice
{
    private readonly KissSettings settings;
    private readonly KissFrames frames;
    private readonly IReadingSink readings;

    public KissDevice(KissSettings settings, ISerialLink link, KissFrames frames, IReadingSink readings)
        : base(link, frames)
    {
        (this.settings, this.frames, this.readings) = (settings, frames, readings);
        Identity = "KISS telemetry, which names no model or firmware";
    }

    public override void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
    }

    protected override void Receive(long nowMicros)
    {
        // A frame carries no time, so of several that arrive together only the last has a known age.
        KissFrame? newest = null;
        while (frames.TryRead(Line, out KissFrame next))
        {
            Link.GoodFrames++;
            newest = next;
        }

        for (int i = 0; newest is { } frame && i < settings.Channels.Count; i++)
        {
            Channel channel = settings.Channels[i];
            double value = channel switch
            {
                Channel.Speed => frame.Erpm / settings.ErpmPerRadPerS,
                Channel.Voltage => frame.VoltageV,
                _ => frame.CurrentA,
            };
            readings.Publish(settings.Arm, channel, value, nowMicros - settings.Serial.WireMicros(KissFrame.Bytes));
        }
    }
}
