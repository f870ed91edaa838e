using HilBench.Devices.Header;
using HilBench.Devices.Timing;

namespace HilBench.VirtualRig.Wiring;

/// <summary>The kernel's queue of one pin's edges. It fills whether or not the host runs.</summary>
internal sealed class VirtualEdges : IEdgeSource
{
    private readonly Queue<Edge> waiting = new(IEdgeSource.Capacity);
    private readonly VirtualPins.Pin pin;
    private uint count;

    public VirtualEdges(VirtualPins.Pin pin, IClock clock)
    {
        this.pin = pin;
        pin.Fell = () =>
        {
            if (waiting.Count == IEdgeSource.Capacity)
            {
                waiting.Dequeue();
            }

            waiting.Enqueue(new Edge(clock.NowMicros, ++count));
        };
    }

    public bool HasFailed => pin.Fell is null;

    public bool TryRead(out Edge edge) => waiting.TryDequeue(out edge);

    public void Dispose() => pin.Fell = null;
}
