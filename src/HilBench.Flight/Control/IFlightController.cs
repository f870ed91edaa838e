namespace HilBench.Flight;

/// <summary>
/// Whatever decides the setpoints: the built-in controller and allocator, a user's program, or an autopilot. One that is
/// <see cref="IDisposable"/> is disposed of by <see cref="SimulatedFlight.Close"/>.
/// </summary>
internal interface IFlightController
{
    /// <summary>Decides one tick. What it leaves unchanged in <paramref name="output"/> holds.</summary>
    void Step(in ControlInput input, ControlOutput output);
}
