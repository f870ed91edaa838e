namespace HilBench.Identification;

/// <summary>
/// The means of every signal over one steady window, as read: not tared, and with the cells' own signs. NaN is not recorded.
/// </summary>
internal sealed record SteadyPoint(
    Window Window, bool IsRest, double Speed, double Acceleration, double Throttle, double Voltage, double Current,
    Level Thrust, Level Torque)
{
    public double TimeS => Window.Middle;

    public double PowerW => Voltage * Current;
}
