using HilBench.Bench.Sensing;
using HilBench.Devices.Timing;

namespace HilBench.Bench.ClosedLoop;

/// <summary>
/// Picks the samples of one sensor that can be set beside the rotor's speed: those taken while the arm stood upright and the
/// speed was steady and high enough. The sensor answers late, so the speed is delayed alike.
/// </summary>
/// <param name="sensor">A load cell, or the current.</param>
/// <param name="leastSpeedRadPerS">Below this, the sensor's zero and its drift outweigh the load.</param>
internal sealed class LoadWatch(Sensor sensor, double leastSpeedRadPerS)
{
    // An HX711's filter delays by two samples, and settles in four. The stand and the link add a little.
    private const double DelayInSamples = 2;
    private const double FurtherDelayS = 0.02;
    private const double SettlingInDelays = 2;

    // The delay is made of this many equal lags. A single one has a long tail, which would read as extra load after every ramp.
    private const int Lags = 6;

    // 18°. Further over, the error of the angle and the unit's own weight spoil the reading.
    private const double UprightCosine = 0.95;

    // The share of itself by which a steady speed may change in a second.
    private const double SteadyPerS = 0.25;

    private readonly double delayS = (DelayInSamples * Micros.ToSeconds(sensor.PeriodMicros)) + FurtherDelayS;
    private readonly double[] lagged = new double[Lags];
    private long? takenAt;
    private double uprightS;

    public Sensor Sensor => sensor;

    public LoadLevel Level { get; } = new(Micros.ToSeconds(sensor.PeriodMicros));

    /// <summary>The speed that the latest sample answers.</summary>
    public double SpeedRadPerS => lagged[^1];

    public double AccelerationRadPerS2 { get; private set; }

    /// <summary>Call it once a tick.</summary>
    /// <returns>Whether the sensor has a new sample that is fit to use.</returns>
    public bool Observe(double speedRadPerS, double tiltRad, double elapsedS)
    {
        Delay(speedRadPerS, elapsedS);
        AccelerationRadPerS2 = (speedRadPerS - SpeedRadPerS) / delayS;
        uprightS = Math.Cos(tiltRad) >= UprightCosine ? uprightS + elapsedS : 0;

        bool isNew = sensor.ReceivedAt != takenAt;
        bool isUpright = uprightS >= SettlingInDelays * delayS;
        bool isLoaded = SpeedRadPerS >= leastSpeedRadPerS;
        bool isSteady = Math.Abs(AccelerationRadPerS2) <= SteadyPerS * SpeedRadPerS;
        takenAt = sensor.ReceivedAt;
        return isNew && isUpright && isLoaded && isSteady;
    }

    // With this share, each lag delays a ramp by exactly its part of the delay, however long the tick.
    private void Delay(double speedRadPerS, double elapsedS)
    {
        double share = elapsedS / (elapsedS + (delayS / Lags));
        for (int i = 0; i < Lags; i++)
        {
            double input = i == 0 ? speedRadPerS : lagged[i - 1];
            lagged[i] += share * (input - lagged[i]);
        }
    }
}
