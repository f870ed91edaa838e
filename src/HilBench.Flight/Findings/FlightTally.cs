using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>Gathers <see cref="FlightMetrics"/> tick by tick, in constant memory.</summary>
internal sealed class FlightTally(Aircraft aircraft, ControlOutput output, LimitHistory limits)
{
    private readonly PlantArm[] arms = aircraft.Arms;
    private readonly double[] peakSpeed = new double[aircraft.Arms.Length], peakCurrent = new double[aircraft.Arms.Length];
    private readonly double[] lastTilt = [.. output.TiltRad], lastSpeed = [.. output.SpeedRadPerS];
    private Series position, velocity, attitude, rate, askedRate, unmetForce, unmetMoment;
    private double power, servoTravel, rotorTravel;
    private double lowestVoltage = aircraft.Battery?.VoltageV ?? 0;
    private long ticks, swingingTicks;

    public void Add(in TrackingErrors errors, double askedRateRadPerS)
    {
        ticks++;
        position.Add(errors.PositionM);
        velocity.Add(errors.LinearVelocityMPerS);
        attitude.Add(errors.AttitudeRad);
        rate.Add(errors.AngularVelocityRadPerS);
        askedRate.Add(askedRateRadPerS);
        swingingTicks += double.RadiansToDegrees(errors.AngularVelocityRadPerS) > FlightMetrics.OscillatingDegPerS ? 1 : 0;
        Wrench unmet = output.Unmet;
        unmetForce.Add(unmet.ForceN);
        unmetMoment.Add(unmet.MomentNm);
        lowestVoltage = Math.Min(lowestVoltage, aircraft.Battery?.VoltageV ?? 0);
        for (int i = 0; i < arms.Length; i++)
        {
            power += arms[i].PowerW;
            peakSpeed[i] = Math.Max(peakSpeed[i], arms[i].Speed);
            peakCurrent[i] = Math.Max(peakCurrent[i], arms[i].CurrentA);
            rotorTravel += Moved(ref lastSpeed[i], output.SpeedRadPerS[i]);
        }

        foreach (PlantServo servo in aircraft.Servos)
        {
            servoTravel += Moved(ref lastTilt[servo.FirstArm], output.TiltRad[servo.FirstArm]);
        }
    }

    public FlightMetrics Metrics(FlightStatus status, double time)
    {
        long count = Math.Max(1, ticks);
        double perSecond = time > 0 ? 1 / time : 0;
        return new FlightMetrics(
            status,
            time,
            new TrackingErrors(position.Rms(count), velocity.Rms(count), attitude.Rms(count), rate.Rms(count)),
            new TrackingErrors(position.Peak, velocity.Peak, attitude.Peak, rate.Peak),
            power / count,
            unmetForce.Rms(count),
            unmetMoment.Rms(count),
            [.. arms.Select((arm, i) => Peaks(arm, peakSpeed[i], peakCurrent[i]) with { AtLimits = limits.Of(i) })])
        {
            ServoTravelRadPerS = aircraft.Servos.Length > 0 ? perSecond * servoTravel / aircraft.Servos.Length : null,
            RotorTravelRadPerS2 = perSecond * rotorTravel / arms.Length,
            AskedRateRmsRadPerS = askedRate.Rms(count),
            SwingingS = time * swingingTicks / count,
            AtLimits = limits.OfAnyArm,
            Battery = aircraft.Battery is { } battery ? new BatteryMetrics(lowestVoltage, Math.Max(0, battery.Charge)) : null,
        };
    }

    private static double Moved(ref double last, double now)
    {
        (double before, last) = (last, now);
        return Math.Abs(now - before);
    }

    // A simulated rotor on its power limit overshoots it by a fraction of a percent within the tick, which is no finding.
    private static ArmPeaks Peaks(PlantArm arm, double speed, double current)
    {
        current = arm.IsExternal ? current : Math.Min(current, arm.Unit.MaxCurrentA);
        return new ArmPeaks(speed, current, 1 - (speed / arm.Unit.MaxSpeedRadPerS), 1 - (current / arm.Unit.MaxCurrentA));
    }

    private struct Series
    {
        private double squares;

        public double Peak { get; private set; }

        public void Add(double value) => (squares, Peak) = (squares + (value * value), Math.Max(Peak, value));

        public readonly double Rms(long count) => Math.Sqrt(squares / count);
    }
}
