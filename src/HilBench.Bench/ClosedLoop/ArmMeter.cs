using HilBench.Bench.Sensing;
using HilBench.Devices;
using HilBench.Identification;
using HilBench.Verdicts.Flights;
using UnitsNet;

namespace HilBench.Bench.ClosedLoop;

/// <summary>Counts what a flight costs one arm of the rig, by its own sensors. Only <see cref="Summary"/> allocates memory.</summary>
internal sealed class ArmMeter(BenchArm arm, CalibrationRecord record, SafetyLimits limits)
{
    // Two throttles this close count as the same.
    private const double ThrottleBand = 0.005;

    private readonly double fullThrottle = Math.Min(limits.MaxThrottle, record[Figure.EscSaturationThrottle]?.Value ?? 1);
    private double seconds;
    private double coulombs;
    private double joules;
    private double peakCurrentA;
    private double lowestVoltageV = double.PositiveInfinity;
    private double fullThrottleS;
    private double heldBackS;

    /// <summary>Without the sensor's zero, and without single wild samples.</summary>
    public double CurrentA => arm.Current.Median - arm.CurrentWatch.ZeroA;

    public double VoltageV => arm.Voltage.Median;

    /// <summary>Call it once for each tick of the flight.</summary>
    /// <param name="periodS">The tick's length.</param>
    /// <param name="wantedThrottle">In the tick before, ahead of any limit. The supervisor has since said what it let through.</param>
    public void Observe(double periodS, double wantedThrottle)
    {
        double throttle = arm.Command.Throttle;
        bool isFull = throttle >= fullThrottle - ThrottleBand;
        bool isHeldBack = !isFull && Math.Abs(wantedThrottle - throttle) > ThrottleBand;
        seconds += periodS;
        coulombs += CurrentA * periodS;
        joules += CurrentA * VoltageV * periodS;
        peakCurrentA = Math.Max(peakCurrentA, CurrentA);
        lowestVoltageV = Math.Min(lowestVoltageV, VoltageV);
        fullThrottleS += isFull ? periodS : 0;
        heldBackS += isHeldBack ? periodS : 0;
    }

    /// <summary>Null before the first tick.</summary>
    public ArmCost? Summary() => seconds > 0 && double.IsFinite(joules)
        ? new ArmCost(
            coulombs / seconds, peakCurrentA, limits.MaxCurrentA, lowestVoltageV,
            ElectricCharge.FromCoulombs(coulombs).MilliampereHours, Energy.FromJoules(joules).WattHours, fullThrottleS, heldBackS)
        : null;
}
