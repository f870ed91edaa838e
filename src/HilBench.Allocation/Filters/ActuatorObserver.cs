using HilBench.Allocation.Units;

namespace HilBench.Allocation.Filters;

/// <summary>
/// The state that one actuator will have once the commands inside its dead time have arrived. It is the motion commanded so far plus an
/// offset, and only the offset follows the readings. So their noise and their steps are filtered, and the commanded motion is not delayed.
/// </summary>
/// <remarks>
/// A reading that repeats exactly is taken to be held, and keeps the offset that it showed when it was new. So the observer need not
/// be told the feedback's rate.
/// </remarks>
internal sealed class ActuatorObserver
{
    // A reading that stays the same for longer than this is not held: the actuator stands still.
    private const double LongestHoldS = 0.06;

    // Speed is read with more noise than tilt, and a rotor forgets a wrong estimate sooner than a servo.
    private const double RotorGainShare = 0.25;

    // No noise is as large as the motion of this long at full rate, so the offset is never let lag by more.
    private const double WidestGapS = 0.06;

    private readonly DelayLine delay;
    private readonly double lag, travelPerRate, correctionShare, widestGap, lowest;
    private readonly int longestHoldTicks;

    // The motion commanded so far, and the part of it that the readings should show by now.
    private double sent, arrived;
    private double offset, offsetRead;
    private double? lastReading;
    private int heldTicks;

    private ActuatorObserver(double gain, double deadTime, double topRate, double lowest, double observerGain, double period)
    {
        delay = new DelayLine(deadTime / period, 0);
        lag = 1 / gain;
        travelPerRate = (1 - Math.Exp(-gain * period)) / gain;
        correctionShare = 1 - Math.Exp(-observerGain * period);
        widestGap = topRate * WidestGapS;
        longestHoldTicks = (int)Math.Round(LongestHoldS / period);
        this.lowest = lowest;
    }

    /// <summary>What <see cref="Observe"/> last gave.</summary>
    public double State { get; private set; }

    public static ActuatorObserver OfServo(UnitModel unit, AllocatorOptions options) => new(
        unit.ServoGainPerS, unit.ServoDeadTimeS, unit.ServoRateLimitRadPerS, lowest: double.NegativeInfinity,
        options.ObserverGainPerS, options.PeriodS);

    public static ActuatorObserver OfRotor(UnitModel unit, AllocatorOptions options) => new(
        unit.RotorGainPerS, unit.RotorDeadTimeS, unit.MaxAccelerationRadPerS2, lowest: 0,
        RotorGainShare * options.ObserverGainPerS, options.PeriodS);

    /// <summary>Takes this tick's reading, and gives the state.</summary>
    public double Observe(double reading)
    {
        offset = lastReading is null ? reading : offset;
        heldTicks = reading == lastReading ? Math.Min(heldTicks + 1, longestHoldTicks) : 0;
        lastReading = reading;

        bool isHeld = heldTicks > 0 && heldTicks < longestHoldTicks;
        offsetRead = isHeld ? offsetRead : reading - arrived;
        offset += correctionShare * (offsetRead - offset);
        offset = Limit.Cut(offset, offsetRead - widestGap, offsetRead + widestGap);
        State = double.MaxNative(sent + offset, lowest);
        return State;
    }

    /// <summary>The setpoint that moves the actuator at a rate. Call it once a tick: it counts that motion as commanded.</summary>
    public double SetpointFor(double rate)
    {
        sent += rate * travelPerRate;
        arrived = delay.Pass(sent);
        return State + (rate * lag);
    }
}
