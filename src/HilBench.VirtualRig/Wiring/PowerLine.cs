namespace HilBench.VirtualRig.Wiring;

/// <summary>The supply of every ESC, through the contacts of the rig's relays in series. It steps after the twins.</summary>
internal sealed class PowerLine(VirtualWorld world) : ISteppable
{
    private readonly List<bool> closed = [];
    private bool wasLive = true;

    /// <summary>Adds an open contact, and returns the way to close it.</summary>
    public Action<bool> AddContact()
    {
        int index = closed.Count;
        closed.Add(false);
        return isClosed => closed[index] = isClosed;
    }

    public void Step(long nowMicros)
    {
        // While the line is live, a bench board's own relay has the last word.
        bool live = !closed.Contains(false);
        for (int arm = 0; !(live && wasLive) && arm < world.Units.Count; arm++)
        {
            world.Units[arm].Motor.Powered = live;
        }

        wasLive = live;
    }
}
