namespace HilBench.Flight;

/// <summary>Whatever decides the setpoints: the built-in controller and allocator, a user's program, or an autopilot.</summary>
internal interface IFlightController
{
    /// <summary>As logs and reports name it, such as <c>bda</c>.</summary>
    string Name { get; }

    /// <summary>Decides one tick. What it leaves unchanged in <paramref name="output"/> holds.</summary>
    void Step(in ControlInput input, ControlOutput output);
}
