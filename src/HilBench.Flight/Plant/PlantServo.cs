using HilBench.Allocation;
using HilBench.Allocation.Units;

namespace HilBench.Flight;

/// <summary>A servo as it really moves: a dead time, a rate-limited first-order lag and backlash, or a rig's readings.</summary>
/// <param name="firstArm">The first of the arms that it turns, whose setpoint it follows.</param>
/// <param name="unit">Its model, with the travel that all of its arms allow.</param>
/// <param name="backlashRad">The whole play between the shaft and the arms.</param>
/// <param name="tilt">At the start.</param>
/// <param name="period">The length of a tick.</param>
internal sealed class PlantServo(int firstArm, UnitModel unit, double backlashRad, double tilt, double period)
{
    // A screw takes this much of the servo's rate before it turns at all, and this share of the rest.
    private const double DryFrictionRadPerS = 0.2, ViscousShare = 0.25;

    private readonly DelayLine delay = new(unit.ServoDeadTimeS / period, tilt);
    private readonly double gain = Lag.MeanGain(unit.ServoGainPerS, period);
    private MeasuredSlope slope = new(period);

    public int FirstArm => firstArm;

    public UnitModel Unit => unit;

    /// <summary>Of the shaft, which is what the feedback reads.</summary>
    public double ShaftRad { get; private set; } = tilt;

    /// <summary>Of the arms.</summary>
    public double TiltRad { get; private set; } = tilt;

    /// <summary>Of the arms, in the middle of the last tick.</summary>
    public double MidTiltRad { get; private set; } = tilt;

    public double RateRadPerS { get; private set; }

    /// <summary>A rig has given its tilt, so the model is not used.</summary>
    public bool IsMeasured { get; private set; }

    public bool IsStuck { get; set; }

    public bool IsScrewing { get; set; }

    /// <summary>A servo that the simulation has jammed stays where it is, whatever the rig's does.</summary>
    public void Measure(double tiltRad)
    {
        IsMeasured = true;
        ShaftRad = TiltRad = IsStuck ? TiltRad : tiltRad;
    }

    public void Advance(double command)
    {
        if (IsMeasured)
        {
            (MidTiltRad, RateRadPerS) = (TiltRad, slope.Next(TiltRad));
            return;
        }

        RateRadPerS = Rate(delay.Pass(command));
        MidTiltRad = Dragged(ShaftRad + (period / 2 * RateRadPerS));
        ShaftRad += period * RateRadPerS;
        TiltRad = Dragged(ShaftRad);
    }

    private double Dragged(double shaft) => Math.Clamp(TiltRad, shaft - (backlashRad / 2), shaft + (backlashRad / 2));

    private double Rate(double command)
    {
        double error = Math.Clamp(command, unit.MinTiltRad, unit.MaxTiltRad) - ShaftRad;
        double rate = Math.Clamp(gain * error, -unit.ServoRateLimitRadPerS, unit.ServoRateLimitRadPerS);
        return IsStuck ? 0
            : IsScrewing ? (1 - ViscousShare) * (rate - Math.Clamp(rate, -DryFrictionRadPerS, DryFrictionRadPerS))
            : rate;
    }
}
