using HilBench.Allocation;
using HilBench.Bench.Sensing;
using HilBench.Devices;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Verdicts.Flights;

namespace HilBench.Bench.ClosedLoop;

/// <summary>An arm of the rig in the place of an airframe's arm: what the flight is told of it, and what it is asked for in return.</summary>
internal sealed class RigArm
{
    // A rotor that is lost in the simulation goes from hover to rest in this time. A sudden cut would brake into the supply.
    private const double RunDownS = 2;

    private readonly GovernedArm governed;
    private readonly MeasuredForce force;
    private readonly ArmMeter meter;
    private readonly UnitModel unit;
    private readonly TiltSource tilt;
    private readonly int[] onSameServo;
    private readonly double hoverRadPerS;
    private readonly double periodS;
    private readonly ArmStart start;

    /// <param name="arm">On the rig.</param>
    /// <param name="record">Its calibration.</param>
    /// <param name="limits">The rig's.</param>
    /// <param name="held">The flight before its first tick.</param>
    public RigArm(BenchArm arm, CalibrationRecord record, SafetyLimits limits, SimulatedFlight held)
    {
        Airframe airframe = held.Setup.Airframe;
        (Bench, periodS, hoverRadPerS) = (arm, held.PeriodS, airframe.HoverSpeedRadPerS);
        Arm own = airframe.Arms[AirframeArm];
        unit = held.Setup.PlantUnits?[AirframeArm] ?? own.Unit;
        governed = new GovernedArm(arm, record, limits, periodS);
        force = new MeasuredForce(arm, record, own with { Unit = unit }, hoverRadPerS);
        meter = new ArmMeter(arm, record, limits);
        tilt = TiltSourceOf(arm, own);
        onSameServo = [.. Enumerable.Range(0, airframe.Arms.Count).Where(
            other => other == AirframeArm || (own.SharedServo is not null && airframe.Arms[other].SharedServo == own.SharedServo))];

        ArmState trim = held.Arm(AirframeArm);
        start = held.Setup.Trajectory.StartsOnGround
            ? ArmStart.OnGround(hoverRadPerS, governed.IdleRadPerS)
            : ArmStart.InTrim(hoverRadPerS, trim.SpeedCommandRadPerS, MovesServo ? trim.TiltCommandRad : 0);
    }

    public BenchArm Bench { get; }

    public int AirframeArm => Bench.Spec.AirframeArm;

    /// <inheritdoc cref="GovernedArm.MeasuredLagS"/>
    public double MeasuredLagS => governed.MeasuredLagS;

    public double SetpointRadPerS => governed.SetpointRadPerS;

    /// <summary>As it was last given to the flight, before any loss in another rotor's wake.</summary>
    public double ThrustN => force.ThrustFactor * unit.ThrustCoefficient * governed.SpeedRadPerS * governed.SpeedRadPerS;

    public double TorqueNm => force.TorqueFactor * unit.DragCoefficient * governed.SpeedRadPerS * governed.SpeedRadPerS;

    public bool IsReady => start.IsReached(governed.SpeedRadPerS, MovesServo ? Bench.TiltRad : 0, Bench.Speed.Limits.High);

    private bool MovesServo => tilt is TiltSource.Measured or TiltSource.Estimated;

    public static TiltSource TiltSourceOf(BenchArm arm, Arm inAirframe) =>
        inAirframe.IsFixed ? TiltSource.Fixed
        : !arm.HasServo ? TiltSource.Modelled
        : arm.TiltIsEstimated ? TiltSource.Estimated
        : TiltSource.Measured;

    public ArmCommand SpinUp(long nowMicros, double timeS)
    {
        governed.Observe();
        force.Observe(nowMicros);
        return governed.SpinUp(timeS, start);
    }

    /// <summary>Gives the flight this tick's readings.</summary>
    public void Measure(long nowMicros, SimulatedFlight flight)
    {
        governed.Observe();
        force.Observe(nowMicros);
        meter.Observe(periodS, governed.WantedThrottle);

        // A servo that is jammed in the simulation stands still there, whatever the real one does.
        double? tiltRad = MovesServo && !IsJammed(flight) ? Bench.TiltRad : null;
        flight.Measure(
            AirframeArm, new ArmReading(tiltRad, governed.SpeedRadPerS, force.ThrustFactor, force.TorqueFactor, meter.CurrentA, meter.VoltageV));
    }

    /// <summary>What the flight's setpoints ask of the devices.</summary>
    public ArmCommand Follow(SimulatedFlight flight)
    {
        ArmState state = flight.Arm(AirframeArm);
        double tiltRad = !MovesServo ? 0 : IsJammed(flight) ? state.TiltRad : state.TiltCommandRad;
        double topRadPerS = flight.Setup.Airframe.Arms[AirframeArm].Unit.MaxSpeedRadPerS;
        double speedRadPerS = (flight.Faults(AirframeArm) & ArmFaults.RotorLost) != 0
            ? Math.Max(0, governed.SetpointRadPerS - (hoverRadPerS * periodS / RunDownS))
            : Math.Min(Math.Max(state.SpeedCommandRadPerS, start.LeastSpeedRadPerS), topRadPerS);
        return governed.Follow(tiltRad, speedRadPerS);
    }

    public ArmInLoop Summary(bool hasFlown) => new(Bench.Spec.Name, AirframeArm)
    {
        LagS = hasFlown ? MeasuredLagS : null,
        Tilt = tilt,
        Force = force.Summary(),
        Cost = meter.Summary(),
    };

    private bool IsJammed(SimulatedFlight flight)
    {
        foreach (int arm in onSameServo)
        {
            if ((flight.Faults(arm) & ArmFaults.ServoStuck) != 0)
            {
                return true;
            }
        }

        return false;
    }
}
