using HilBench.Devices.Header;

namespace HilBench.Devices.Tachometer;

/// <summary>
/// Times the edges of a pin. A window's speed is its count of edges over the time from the last edge before it to its own last.
/// </summary>
internal sealed class TachometerDevice(TachometerSettings settings, IHardware hardware, IReadingSink readings) : IDevice
{
    private const long RestMicros = 250_000;

    private static readonly DeviceFault Deaf =
        new(DeviceFaultKind.LinkLost, "the kernel no longer reports the pin's edges. Run again, and look at dmesg.");

    private readonly IEdgeSource edges = hardware.OpenEdges(settings.Pin);

    // The last edge before the window under way, and the last one of all.
    private Edge? opening;
    private Edge? latest;
    private long windowEndsAt;
    private long publishedAt;
    private double speed;

    public string Identity => $"{2 * Math.PI / settings.RadPerPulse:F0} pulses a turn";

    public bool IsVirtual => hardware.IsVirtual;

    public DeviceFault? Fault => edges.HasFailed ? Deaf : null;

    public LinkHealth Link { get; } = new();

    public void Poll(long nowMicros)
    {
        if (nowMicros < windowEndsAt)
        {
            return;
        }

        windowEndsAt = nowMicros + settings.WindowMicros - (settings.Rig.LoopPeriodMicros / 2);
        while (edges.TryRead(out Edge edge))
        {
            Take(edge);
        }

        if (!TryCloseWindow() && !edges.HasFailed)
        {
            // With no new edge, the rotor is at most as fast as would bring one now.
            long waited = nowMicros - latest?.TimeMicros ?? RestMicros;
            Publish(waited >= RestMicros ? 0 : Math.Min(speed, settings.RadPerPulse * 1e6 / Math.Max(1, waited)), nowMicros);
        }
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

    public void Dispose() => edges.Dispose();

    private void Take(Edge edge)
    {
        // The edges that a stall has left waiting are cut into windows by their own times.
        bool isOld = latest?.TimeMicros < hardware.Clock.NowMicros - settings.WindowMicros;
        bool isPastWindow = isOld && edge.TimeMicros - opening?.TimeMicros > settings.WindowMicros + settings.Rig.LoopPeriodMicros;
        bool follows = latest is { } last && edge.Number == last.Number + 1 && edge.TimeMicros - last.TimeMicros < RestMicros;
        if (isPastWindow || !follows)
        {
            TryCloseWindow();
        }

        opening = follows ? opening : edge;
        latest = edge;
    }

    private bool TryCloseWindow()
    {
        if (opening is not { } first || latest is not { } last || last.TimeMicros <= first.TimeMicros)
        {
            return false;
        }

        long span = last.TimeMicros - first.TimeMicros;
        Publish(settings.RadPerPulse * 1e6 / ((double)span / (last.Number - first.Number)), last.TimeMicros - (span / 2));
        opening = last;
        return true;
    }

    private void Publish(double radPerS, long timeMicros)
    {
        (speed, publishedAt) = (radPerS, Math.Max(timeMicros, publishedAt + 1));
        Link.GoodFrames++;
        readings.Publish(settings.Arm, Channel.Speed, speed, publishedAt);
    }
}
