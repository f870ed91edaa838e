using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.Wiring;

/// <summary>Tells a twin when one of its arms has had a brownout, and how long it then takes to start again.</summary>
internal sealed class SupplyWatch(long bootMicros, params VirtualUnit[] units)
{
    private int seen;
    private long awakeAt;

    /// <summary>True once for each brownout.</summary>
    public bool JustDipped(long nowMicros)
    {
        int brownouts = 0;
        foreach (VirtualUnit unit in units)
        {
            brownouts += unit.Brownouts;
        }

        bool dipped = brownouts != seen;
        (seen, awakeAt) = (brownouts, dipped ? nowMicros + bootMicros : awakeAt);
        return dipped;
    }

    public bool IsAwake(long nowMicros) => nowMicros >= awakeAt;
}
