using HilBench.VirtualRig;

namespace HilBench.Testing;

/// <summary>Watches the physics, or meddles with it behind the devices' backs, after them in each step.</summary>
internal sealed class EachStep(Action<long> act) : ISteppable
{
    public void Step(long nowMicros) => act(nowMicros);
}
