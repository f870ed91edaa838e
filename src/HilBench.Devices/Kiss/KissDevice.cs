using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;

namespace HilBench.Devices.Kiss;

/// <summary>Listens to an ESC's telemetry. It sends nothing.</summary>
internal sealed class KissDevice : SerialDevice
{
    private readonly KissSettings settings;
    private readonly KissFrames frames = new();
    private readonly KissCadence cadence;
    private readonly ReportedTemperature temperature;
    private readonly IReadingSink readings;

    public KissDevice(KissSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
        : base(link, clock)
    {
        (this.settings, this.readings) = (settings, readings);
        cadence = new KissCadence(settings.PeriodMicros, settings.TickMicros);
        temperature = new ReportedTemperature(settings.Arm, Channel.EscTemperature);
        Identity = "KISS telemetry, which names no model or firmware";
    }

    protected override long Damaged => frames.Damaged;

    public override void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
    }

    protected override void Receive()
    {
        // A frame carries no time, so of several that arrive together only the last has a known age.
        KissFrame newest = default;
        int count = 0;
        for (; frames.TryRead(Line, out KissFrame next); count++)
        {
            newest = next;
        }

        if (count > 0)
        {
            long readAt = Clock.NowMicros;
            Link.GoodFrames += count;
            Publish(newest, cadence.IsOnTime(readAt, count) ? readAt - settings.Serial.WireMicros(KissFrame.Bytes) : null);
        }
    }

    private void Publish(KissFrame frame, long? time)
    {
        for (int i = 0; i < settings.Channels.Count; i++)
        {
            Channel channel = settings.Channels[i];
            if (channel == Channel.EscTemperature)
            {
                temperature.Publish(readings, frame.TemperatureC, time);
                continue;
            }

            double value = channel switch
            {
                Channel.Speed => frame.Erpm / settings.ErpmPerRadPerS,
                Channel.Voltage => frame.VoltageV,
                _ => frame.CurrentA,
            };
            readings.Publish(settings.Arm, channel, value, time);
        }
    }
}
