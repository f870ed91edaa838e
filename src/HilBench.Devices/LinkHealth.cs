using HilBench.Devices.Timing;

namespace HilBench.Devices;

/// <summary>How a device's link has done. Damaged frames point at wiring and lost ones at timing, so they are counted apart.</summary>
internal sealed class LinkHealth
{
    public long GoodFrames { get; set; }

    public long DamagedFrames { get; set; }

    public long LostFrames { get; set; }

    /// <summary>From sending a frame to the tick that sees its answer.</summary>
    public Histogram RoundTrip { get; } = new();

    public void Clear()
    {
        (GoodFrames, DamagedFrames, LostFrames) = (0, 0, 0);
        RoundTrip.Clear();
    }
}
