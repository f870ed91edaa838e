namespace HilBench.Identification;

/// <summary>
/// The means of every signal over one steady window. The cells are as read: not tared, and with their own signs. NaN is not recorded.
/// </summary>
internal sealed record SteadyPoint(
    Window Window, bool IsRest, double Speed, double Acceleration, double Throttle, double Voltage, double Current,
    Level Thrust, Level Torque)
{
    /// <summary>The standard error of <see cref="Speed"/>.</summary>
    public double SpeedError { get; init; }

    /// <summary>That of <see cref="Current"/>, without its zero's.</summary>
    public double CurrentError { get; init; }

    public double TimeS => Window.Middle;

    public double PowerW => Voltage * Current;
}
