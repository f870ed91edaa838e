using HilBench.Identification;
using HilBench.Verdicts.Flights;

namespace HilBench.Bench.ClosedLoop;

/// <summary>
/// Holds a rotor speed with an ESC that takes throttle. Through the throttle map the unit is ω̇ = (aim + bias − ω)/τ, so aiming
/// at ω + K·(setpoint − ω) − bias gives the shorter lag τ/K. An observer finds the bias (the map's error today) from how the
/// rotor answers. An integrator on the speed error would not do: an allocator keeps that error open to ask for acceleration.
/// </summary>
internal sealed class SpeedGovernor
{
    private const double ObserverRadPerS = 8;
    private const double VoltageFilterS = 0.05;
    private const double MaxBiasShare = 0.3;

    // The shares of a speed between which the map is taken to be straight.
    private const double StraightFrom = 0.5;
    private const double StraightTo = 0.75;

    private readonly ThrottleMap map;
    private readonly double periodS;
    private readonly double lagS;
    private readonly double gain;
    private readonly double topSpeed;
    private readonly double[] delayedAims;
    private int head;
    private double expectedSpeed;
    private double bias;
    private double volts = double.NaN;

    public SpeedGovernor(ThrottleMap map, double lagS, double deadTimeS, double periodS)
    {
        (this.map, this.lagS, this.periodS, topSpeed) = (map, lagS, periodS, map.SpeedsRadS[^1]);
        gain = lagS / CalibratedAirframe.GovernedLagS(lagS, deadTimeS, periodS);
        delayedAims = new double[1 + (int)Math.Round(deadTimeS / periodS)];
    }

    /// <summary>The supply's voltage, smoothed.</summary>
    public double SupplyV => volts;

    /// <summary>
    /// By the map and its error today, but erring low. A map goes flat where the ESC saturated or derated, and an ESC that is cool
    /// today needs no more throttle there than the map's straight part leads to.
    /// </summary>
    public double LeastThrottleThatHolds(double speedRadPerS)
    {
        double speed = speedRadPerS - bias;
        double slower = map.Throttle(StraightFrom * speed, volts), faster = map.Throttle(StraightTo * speed, volts);
        double straight = double.Lerp(slower, faster, (1 - StraightFrom) / (StraightTo - StraightFrom));
        return Math.Min(ThrottleThatHolds(speedRadPerS), straight);
    }

    /// <summary>By the map, and its error today.</summary>
    public double ThrottleThatHolds(double speedRadPerS) => map.Throttle(speedRadPerS - bias, volts);

    /// <param name="setpoint">The speed to hold, rad/s.</param>
    /// <param name="speed">The measured speed.</param>
    /// <param name="supplyV">The measured voltage.</param>
    /// <param name="lastThrottle">What the supervisor let through in the tick before.</param>
    public double Throttle(double setpoint, double speed, double supplyV, double lastThrottle)
    {
        volts = double.IsNaN(volts) ? supplyV : volts + ((supplyV - volts) * Math.Min(1, periodS / VoltageFilterS));
        delayedAims[head] = map.Speed(lastThrottle, volts);
        head = (head + 1) % delayedAims.Length;
        if (speed < 0.1 * topSpeed)
        {
            // A rotor that is starting, or whose sensor is dead, must not be answered with ever more throttle.
            expectedSpeed = speed;
            return map.Throttle(setpoint, volts);
        }

        // Both of the observer's poles lie at ObserverRadPerS, or one of them at the unit's own if that is faster.
        double surprise = speed - expectedSpeed, pole = Math.Max(ObserverRadPerS, 1 / lagS);
        expectedSpeed += ((delayedAims[head] + bias - expectedSpeed) * (1 - Math.Exp(-periodS / lagS)))
            + ((ObserverRadPerS + pole - (1 / lagS)) * surprise * periodS);
        bias = Math.Clamp(bias + (ObserverRadPerS * pole * lagS * surprise * periodS), -MaxBiasShare * topSpeed, MaxBiasShare * topSpeed);

        // Zero throttle would let the rotor coast, where a little throttle brakes it.
        return map.Throttle(Math.Max(speed + (gain * (setpoint - speed)) - bias, Math.Min(setpoint, 0.1 * topSpeed)), volts);
    }
}
