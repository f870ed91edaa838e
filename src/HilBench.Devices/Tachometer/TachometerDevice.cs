using System.Device.Gpio;
using HilBench.Devices.Timing;

namespace HilBench.Devices.Tachometer;

/// <summary>
/// Times the edges of a pin. A window's speed is its count of edges over the time from the last edge before it to its own last.
/// </summary>
internal sealed class TachometerDevice : IDevice
{
    private const long RestMicros = 250_000;
    private const int CountBits = 16;

    private readonly TachometerSettings settings;
    private readonly IClock clock;
    private readonly IReadingSink readings;
    private readonly GpioController gpio;

    // The last edge's time and the count of edges, in one word, so that a tick reads a matching pair without a lock.
    private long edges;
    private long edgesSeen;
    private long windowEndsAt;
    private long publishedAt;
    private double speed;

    public TachometerDevice(TachometerSettings settings, IHardware hardware, IReadingSink readings)
    {
        (this.settings, this.readings, clock, gpio, IsVirtual) = (settings, readings, hardware.Clock, hardware.OpenGpio(), hardware.IsVirtual);
        gpio.OpenPin(settings.Pin, PinMode.InputPullUp);
        gpio.RegisterCallbackForPinValueChangedEvent(settings.Pin, PinEventTypes.Falling, OnEdge);
    }

    public string Identity => $"{2 * Math.PI / settings.RadPerPulse:F0} pulses a turn";

    public bool IsVirtual { get; }

    public DeviceFault? Fault => null;

    public LinkHealth Link { get; } = new();

    public void Poll(long nowMicros)
    {
        if (nowMicros < windowEndsAt)
        {
            return;
        }

        long latest = Volatile.Read(ref edges), edgeAt = latest >> CountBits, span = edgeAt - (edgesSeen >> CountBits), time = nowMicros;
        int count = (ushort)(latest - edgesSeen);
        if (count > 0 && edgesSeen != 0 && span is > 0 and < RestMicros)
        {
            (speed, time) = (settings.RadPerPulse * 1e6 / ((double)span / count), edgeAt - (span / 2));
        }
        else
        {
            // With no new edge, the rotor is at most as fast as would bring one now.
            long waited = nowMicros - edgeAt;
            speed = waited >= RestMicros ? 0 : Math.Min(speed, settings.RadPerPulse * 1e6 / Math.Max(1, waited));
        }

        (edgesSeen, publishedAt) = (latest, Math.Max(time, publishedAt + 1));
        windowEndsAt = nowMicros + settings.WindowMicros - (settings.Rig.LoopPeriodMicros / 2);
        Link.GoodFrames++;
        readings.Publish(settings.Arm, Channel.Speed, speed, publishedAt);
    }

    public void Arm(long nowMicros)
    {
    }

    public void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
    }

    public void Stop(long nowMicros)
    {
    }

    public void ClearFault()
    {
    }

    public void Dispose() => gpio.UnregisterCallbackForPinValueChangedEvent(settings.Pin, OnEdge);

    private void OnEdge(object sender, PinValueChangedEventArgs edge) =>
        Volatile.Write(ref edges, (clock.NowMicros << CountBits) | (ushort)(edges + 1));
}
