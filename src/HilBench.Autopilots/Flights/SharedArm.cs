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
    private readonly MeasuredForce force = new(arm, record, airframe.Arms[arm.Spec.AirframeArm], airframe.HoverSpeedRadPerS);
    private readonly ArmMeter meter = new(arm, record, rig.Limits);
    private readonly TiltSource tiltSource = RigArm.TiltSourceOf(arm, airframe.Arms[arm.Spec.AirframeArm]);
    private double tiltRad, speedRadPerS, thrustFactor = 1, torqueFactor = 1, voltageV = double.NaN;
    private long readAtMicros;
    private double askedThrottle;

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

    /// <summary>Gives the command for this tick, and counts what the last one cost.</summary>
    public ArmCommand Ask(double throttle, double tiltCommandRad)
    {
        meter.Observe(Micros.ToSeconds(rig.LoopPeriodMicros), askedThrottle);
        askedThrottle = throttle;
        return new ArmCommand(throttle, MovesServo ? tiltCommandRad : 0);
    }

    public ArmInLoop Summary() => new(arm.Spec.Name, AirframeArm) { Tilt = tiltSource, Force = force.Summary(), Cost = meter.Summary() };
}
