using HilBench.Bench.Sensing;

namespace HilBench.Bench.Plans;

/// <summary>
/// Holds a speed or a thrust with no calibration. Speed goes about as the throttle, and thrust as its square, so a share of error asks
/// for that share, or half of it, of the throttle. An integrator that is slow beside any rotor applies it.
/// </summary>
internal sealed class SetpointLoop(BenchArm arm, double maxThrottle, double periodS)
{
    private const double GainPerS = 1.5;

    // Gentle enough for a large rotor on an ESC with no current limiter.
    private const double MaxRatePerS = 0.15;
    private const double LeastThrottleScale = 0.2;

    // The error is smoothed over this long before it is judged, as a load cell shakes.
    private const double SmoothingS = 0.5;
    private const double ReachedShare = 0.004;
    private const double MissedShare = 0.01;

    private double smoothError;

    /// <summary>It has come within reach of the setpoint since it was restarted.</summary>
    public bool HasArrived { get; private set; }

    /// <summary>The throttle is at an end of its range, and the setpoint lies beyond it.</summary>
    public bool IsOutOfReach { get; private set; }

    public void Restart() => (smoothError, HasArrived, IsOutOfReach) = (double.NaN, false, false);

    /// <summary>The throttle for this tick.</summary>
    public double Step(Setpoint setpoint, double idleThrottle)
    {
        double measured = Math.Abs(arm[setpoint.Channel]?.Median ?? 0), now = arm.Command.Throttle;
        double error = (setpoint.Value - measured) / setpoint.Value / (setpoint.Channel == Channel.Thrust ? 2 : 1);
        double rate = Math.Clamp(GainPerS * Math.Max(now, LeastThrottleScale) * error, -MaxRatePerS, MaxRatePerS);
        double throttle = Math.Clamp(now + (rate * periodS), Math.Min(idleThrottle, maxThrottle), maxThrottle);

        double before = double.IsNaN(smoothError) ? Math.CopySign(Math.Max(Math.Abs(error), MissedShare), error) : smoothError;
        smoothError = double.Lerp(before, Math.Clamp(error, -1, 1), periodS / SmoothingS);
        HasArrived |= Math.Abs(smoothError) < ReachedShare;
        IsOutOfReach = (throttle >= maxThrottle && smoothError > MissedShare) || (throttle <= idleThrottle && smoothError < -MissedShare);
        return throttle;
    }
}
