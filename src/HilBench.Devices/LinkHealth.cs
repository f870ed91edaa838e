using HilBench.Devices.Timing;

namespace HilBench.Devices;

/// <summary>How a device's link has done. Damaged frames point at wiring and lost ones at timing, so they are counted apart.</summary>
internal sealed class LinkHealth
{
    /// <summary>What to do about a DShot ESC's damaged or missing replies.</summary>
    public const string EscMend =
        "Twist its signal wire with a ground wire, keep them short and away from the motor's leads, and prefer esc = \"dshot300\".";

    /// <summary>A DShot ESC may lose this share of its replies without a warning.</summary>
    public const double UsualEscBadShare = 0.01;

    public long GoodFrames { get; set; }

    public long DamagedFrames { get; set; }

    public long LostFrames { get; set; }

    /// <summary>Of all frames, those that were damaged or lost. NaN without any.</summary>
    public double BadShare => (double)(DamagedFrames + LostFrames) / (GoodFrames + DamagedFrames + LostFrames);

    /// <summary>From sending a frame to the tick that sees its answer.</summary>
    public Histogram RoundTrip { get; } = new();

    /// <summary>The links that go on from the device to its DShot ESCs, by arm. Their frames are the ESCs' replies.</summary>
    public Dictionary<int, LinkHealth> Escs { get; } = [];

    public void Clear()
    {
        foreach (LinkHealth esc in Escs.Values)
        {
            esc.Clear();
        }

        (GoodFrames, DamagedFrames, LostFrames) = (0, 0, 0);
        RoundTrip.Clear();
    }
}
