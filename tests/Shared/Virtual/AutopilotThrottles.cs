using HilBench.Devices;
using MathNet.Numerics.Interpolation;

namespace HilBench.Testing;

/// <summary>
/// One motor's throttle as an autopilot gives it: a ground idle, a spool-up, a hover with noise and a swing, a landing and an idle again.
/// ArduPilot idles at 10 % on the ground, where a hobby ESC may stand, stutter or turn unheard. PX4 begins at its idle in flight.
/// </summary>
internal static class AutopilotThrottles
{
    private const double GroundIdle = 0.10, FlightIdle = 0.23, Hover = 0.58;

    // Each is more than the real ArduPilot and PX4 sent in a hover of quad.toml.
    private const double Noise = 0.03, Swing = 0.04, SwingHz = 2.2;

    private static readonly (double TimeS, double Throttle)[] ArduPilot =
        [(0, 0), (0.3, GroundIdle), (3, GroundIdle), (3.2, FlightIdle), (5, Hover), (11, Hover), (12.5, FlightIdle), (13, GroundIdle), (16, GroundIdle)];

    private static readonly (double TimeS, double Throttle)[] Px4 =
        [(0, FlightIdle), (1, FlightIdle), (3, Hover), (9, Hover), (10.5, FlightIdle), (13, FlightIdle)];

    public static Script Of(bool asArduPilot, int seed)
    {
        (double TimeS, double Throttle)[] corners = asArduPilot ? ArduPilot : Px4;
        var levels = LinearSpline.InterpolateSorted([.. corners.Select(corner => corner.TimeS)], [.. corners.Select(corner => corner.Throttle)]);
        var random = new Random(seed);
        return new Script(corners[^1].TimeS, timeS =>
        {
            double level = levels.Interpolate(timeS);
            double control = (Noise * ((2 * random.NextDouble()) - 1)) + (Swing * Math.Sin(Math.Tau * SwingHz * timeS));
            return new ArmCommand(level > FlightIdle ? Math.Max(FlightIdle, level + control) : level, 0);
        });
    }
}
