using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>A choice of what decides a flight's setpoints. It holds no flight's state, so many flights may share one.</summary>
internal abstract record FlightMethod
{
    public static implicit operator FlightMethod(AllocationMethod method) => new BuiltInMethod(method);

    /// <summary>As logs and reports name it, such as <c>bda</c>.</summary>
    public abstract string Name();

    /// <summary>Called once for each <see cref="SimulatedFlight"/>, even one that is never stepped.</summary>
    public abstract IFlightController Create(FlightSetup setup);
}

/// <summary>Our controller with one of our allocators.</summary>
internal sealed record BuiltInMethod(AllocationMethod Allocation) : FlightMethod
{
    public override string Name() => Allocation.Name();

    public override IFlightController Create(FlightSetup setup) => new BuiltInController(setup.Airframe, Allocation);
}
