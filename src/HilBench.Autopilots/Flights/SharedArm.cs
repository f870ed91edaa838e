using HilBench.Allocation;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Rigs;
using HilBench.Bench.Sensing;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Verdicts.Flights;

namespace HilBench.Autopilots.Flights;

/// <summary>
/// An arm of the rig between the tick, which writes its readings, and the physics, which may read them on another thread.
/// Neither waits: each value is passed whole, and a reading may be a tick newer than its neighbour.
/// </summary>
internal sealed class SharedArm(BenchArm arm, CalibrationRecord record, Airframe airframe, RigSpec rig)
{
    private const double RunDownS = 2;

    private readonly int[] onSameServo =
        airframe.Layout().Servos.FirstOrDefault(rotors => rotors.Contains(arm.Spec.AirframeArm)) ?? [];

    private readonly MeasuredForce force = new(arm, record, airframe.Arms[arm.Spec.AirframeArm], airframe.HoverSpeedRadPerS);
    private readonly ArmMeter meter = new(arm, record, rig.Limits);
    private readonly TiltSource tiltSource = RigArm.TiltSourceOf(arm, airframe.Arms[arm.Spec.AirframeArm]);
    private double tiltRad, speedRadPerS, thrustFactor = 1, torqueFactor = 1, voltageV = double.NaN;
    private long readAtMicros;
    private double askedThrottle, askedTiltRad, obeyedThrottle;
    private volatile bool isLost, isJammed;

    public int Index => arm.Index;

    public int AirframeArm => arm.Spec.AirframeArm;

    public ArmReading Reading => new(
        MovesServo ? Volatile.Read(ref tiltRad) : null, Volatile.Read(ref speedRadPerS), Volatile.Read(ref thrustFactor), Volatile.Read(ref torqueFactor));

    public double VoltageV => Volatile.Read(ref voltageV);

    /// <summary>When the speed came, by the clock of the stamp that was given with it.</summary>
    public long ReadAtMicros => Volatile.Read(ref readAtMicros);

    private bool MovesServo => tiltSource is TiltSource.Measured or TiltSource.Estimated;

    /// <param name="nowMicros">The tick's time.</param>
    /// <param name="stampMicros">The same moment, on the clock by which delays are measured.</param>
    public void Observe(long nowMicros, long stampMicros)
    {
        force.Observe(nowMicros);
        Volatile.Write(ref tiltRad, arm.TiltRad);
        Volatile.Write(ref speedRadPerS, double.IsNaN(arm.Speed.Value) ? 0 : Math.Abs(arm.Speed.WithoutGlitch));
        Volatile.Write(ref thrustFactor, force.ThrustFactor);
        Volatile.Write(ref torqueFactor, force.TorqueFactor);
        Volatile.Write(ref voltageV, arm.Voltage.Median);
        Volatile.Write(ref readAtMicros, stampMicros - (nowMicros - (arm.Speed.ReceivedAt ?? nowMicros)));
    }

    /// <summary>Takes note of what has been broken on purpose. Call it on the physics' thread.</summary>
    public void ShareFaults(SimulatedFlight flight)
    {
        isLost |= (flight.Faults(AirframeArm) & ArmFaults.RotorLost) != 0;
        foreach (int rotor in onSameServo)
        {
            isJammed |= (flight.Faults(rotor) & ArmFaults.ServoStuck) != 0;
        }
    }

    /// <summary>
    /// Gives the command for this tick, and counts what the last one cost. A lost rotor is run down: the autopilot would answer the loss
    /// with full throttle, and the rig's motor still has its propeller.
    /// </summary>
    public ArmCommand Ask(double throttle, double tiltCommandRad)
    {
        double periodS = Micros.ToSeconds(rig.LoopPeriodMicros);
        meter.Observe(periodS, askedThrottle);
        if (isLost)
        {
            askedThrottle = Math.Max(0, askedThrottle - (obeyedThrottle * periodS / RunDownS));
        }
        else
        {
            askedThrottle = obeyedThrottle = throttle;
        }

        askedTiltRad = isJammed ? askedTiltRad : tiltCommandRad;
        return new ArmCommand(askedThrottle, MovesServo ? askedTiltRad : 0);
    }

    public ArmInLoop Summary() => new(arm.Spec.Name, AirframeArm) { Tilt = tiltSource, Force = force.Summary(), Cost = meter.Summary() };
}
