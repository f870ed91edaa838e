namespace HilBench.Flight.Tests;

internal delegate void Script(in ControlInput input, ControlOutput output);

/// <summary>A controller that a test writes in place.</summary>
internal sealed record ScriptedMethod(Script Script) : FlightMethod
{
    /// <summary>Leaves the setpoints of the start as they are.</summary>
    public static ScriptedMethod Idle { get; } = new((in _, _) => { });

    public Action Disposed { get; init; }

    public override string Name() => "script";

    public override IFlightController Create(FlightSetup setup) => new Controller(this);

    public SimulatedFlight Fly(Airframe airframe, Trajectory trajectory = null, int seed = 1) =>
        new(new FlightSetup(airframe with { MaxPositionErrorM = 1e9, MaxAttitudeErrorRad = 4 }, this, trajectory ?? Trajectory.Parse("hover"))
        {
            Seed = seed,
        });

    private sealed class Controller(ScriptedMethod method) : IFlightController, IDisposable
    {
        public void Step(in ControlInput input, ControlOutput output) => method.Script(input, output);

        public void Dispose() => method.Disposed?.Invoke();
    }
}
