using HilBench.Allocation;
using HilBench.Allocation.Geometry;

namespace HilBench.Flight;

/// <summary>
/// A flight that the caller steps one tick at a time: sensors, controller, aircraft. It starts on its trajectory with the arms in
/// trim, or on the ground with the rotors at rest. Only the constructor and <see cref="Metrics"/> allocate memory.
/// </summary>
internal sealed class SimulatedFlight
{
    // Past this share of an error that ends the flight, it is off course.
    private const double OffCourseShare = 0.5;

    private readonly Airframe airframe;
    private readonly Aircraft aircraft;
    private readonly Sensors sensors;
    private readonly PoseController pose;
    private readonly ScrewTask? screw;
    private readonly ControlOutput output;
    private readonly Banking? banking;
    private readonly Breakages breakages;
    private readonly LimitWatch limits;
    private readonly LimitHistory limitHistory;
    private readonly ArmOrder[] orders;
    private readonly FlightTally tally;
    private readonly double lastTick;
    private long ticks;
    private bool hasMoved;

    /// <exception cref="Files.InputException">The method, the trajectory or a failure does not suit the airframe.</exception>
    /// <exception cref="ArgumentException">A unit model or the loop rate is impossible, or an arm's index is out of range.</exception>
    public SimulatedFlight(FlightSetup setup)
    {
        (Setup, airframe) = (setup, setup.Airframe);
        int count = airframe.Arms.Count;
        Require.That(setup.ExternalArms.Append(setup.Trajectory.ScrewArm ?? 0).All(arm => arm >= 0 && arm < count), "There is no such arm.");
        ArmLayout layout = airframe.Layout();
        setup.RequireSuited(layout);

        PeriodS = 1 / airframe.LoopRateHz;
        lastTick = Math.Max(1, Math.Round(DurationS * airframe.LoopRateHz));
        banking = layout.CanPushSideways ? null : new Banking(airframe);
        pose = new PoseController(airframe, setup.UsesLqr ? JerkController.PoseGains(airframe) : airframe.Controller, banking);
        Reference = setup.Trajectory.StartsOnGround ? setup.Trajectory.At(0) : ReferenceAt(0);
        Demand = pose.Demand(Reference.State, Reference);
        (output, orders) = (new ControlOutput(count), new ArmOrder[count]);
        if (!setup.Trajectory.StartsOnGround)
        {
            airframe.CreateAllocator(AllocationMethod.Bounded).Trim(Usable.Is(Demand) ? Demand : default, output.TiltRad, output.SpeedRadPerS);
        }

        Vec3 support = setup.Trajectory.StartsOnGround ? airframe.MassKg * airframe.GravityMPerS2 * Vec3.UnitZ : Demand.Force();
        aircraft = new Aircraft(setup, Reference.State, support, output);
        breakages = new Breakages(setup, aircraft);
        sensors = new Sensors(setup, aircraft);
        screw = setup.Trajectory.ScrewArm is int index ? new ScrewTask(index, output.SpeedRadPerS[index]) : null;
        limits = new LimitWatch(airframe, aircraft);
        limitHistory = new LimitHistory(limits, count, PeriodS);
        tally = new FlightTally(aircraft, output, limitHistory);
        Controller = setup.Method.Create(setup);
    }

    public FlightSetup Setup { get; }

    public IFlightController Controller { get; }

    public double PeriodS { get; }

    /// <summary>Infinite for a flight that its controller ends.</summary>
    public double DurationS => Setup.Trajectory.DurationS;

    public double TimeS => ticks / airframe.LoopRateHz;

    public int ArmCount => aircraft.Arms.Length;

    public FlightStatus Status { get; private set; }

    /// <summary>Completed or diverged.</summary>
    public bool IsFinished => Status != FlightStatus.Flying;

    /// <summary>It ended in any way but by completing.</summary>
    public bool HasDiverged => Status is not (FlightStatus.Flying or FlightStatus.Completed);

    public BodyState Body => aircraft.Body;

    /// <inheritdoc cref="Aircraft.SpecificForceMPerS2"/>
    public Vec3 SpecificForceMPerS2 => aircraft.SpecificForceMPerS2;

    public bool IsOnGround => aircraft.IsOnGround;

    /// <summary>Null where no battery is simulated.</summary>
    public double? BatteryVoltageV => aircraft.Battery?.VoltageV;

    /// <summary>The airframe cannot push sideways, so the trajectory's own roll and pitch are not flown.</summary>
    public bool Banks => banking is not null;

    /// <summary>The controller's own, or else the trajectory's. Where there is neither it is the body itself, so errors are zero.</summary>
    public Reference Reference { get; private set; }

    public TrackingErrors Errors { get; private set; }

    /// <summary>What the pose controller asked for in the last tick.</summary>
    public Wrench Demand { get; private set; }

    /// <summary>What the allocator could not meet of it.</summary>
    public Wrench Unmet => output.Unmet;

    /// <inheritdoc cref="Aircraft.PowerW"/>
    public double PowerW => aircraft.PowerW;

    /// <summary>Flies a whole flight that has no external arms.</summary>
    public static FlightMetrics Fly(FlightSetup setup)
    {
        var flight = new SimulatedFlight(setup);
        try
        {
            while (!flight.IsFinished)
            {
                flight.Step();
            }

            return flight.Metrics();
        }
        finally
        {
            flight.Close();
        }
    }

    /// <summary>Disposes of the controller. That may block, so it is not for a tick. The flight can still be read.</summary>
    public void Close() => (Controller as IDisposable)?.Dispose();

    public ArmState Arm(int index)
    {
        PlantArm arm = aircraft.Arms[index];
        return new ArmState(
            arm.Tilt, arm.Speed, arm.Servo is { } servo ? output.TiltRad[servo.FirstArm] : 0, output.SpeedRadPerS[index],
            output.TiltRateBounds[index], output.AccelerationBounds[index], arm.PowerW, arm.CurrentA);
    }

    /// <inheritdoc cref="Measure(int, in ArmReading)"/>
    public void Measure(int arm, double tiltRad, double speedRadPerS) => Measure(arm, new ArmReading(tiltRad, speedRadPerS));

    /// <summary>Gives an external arm's reading, which holds until the next. One that is not a usable number ends the flight.</summary>
    public void Measure(int arm, in ArmReading reading)
    {
        Require.That(aircraft.Arms[arm].IsExternal, "Only an external arm can be measured.");
        if (reading.IsUsable)
        {
            aircraft.Arms[arm].Measure(reading);
        }
        else if (!IsFinished)
        {
            Status = FlightStatus.NumbersDiverged;
        }
    }

    public ArmFaults Faults(int arm) => breakages.Actual[arm];

    /// <summary>Breaks an arm, and tells the controller at once.</summary>
    public void Break(int arm, ArmFaults faults)
    {
        breakages.Break(arm, faults);
        breakages.Known[arm] |= faults;
    }

    /// <summary>Flies one tick. It does nothing once the flight is finished.</summary>
    public void Step()
    {
        if (IsFinished || (Status = Control()) != FlightStatus.Flying)
        {
            return;
        }

        aircraft.Advance(output.TiltRad, output.SpeedRadPerS);
        ticks++;
        Reference = output.Reference ?? (Setup.Trajectory.IsFree ? new Reference(Body, default, default) : ReferenceAt(TimeS));
        Errors = TrackingErrors.Between(Body, Reference.State);
        limits.Observe(output, orders);
        pose.Integrate(limits.IsSaturated || IsOnGround);
        Record();
        Status = Judge();
    }

    /// <summary>The figures of the flight so far.</summary>
    public FlightMetrics Metrics()
    {
        bool lostControl = HasDiverged && Status is not (FlightStatus.NumbersDiverged or FlightStatus.ControllerFailed);
        FlightMetrics metrics = tally.Metrics(Status, TimeS) with
        {
            RanOut = lostControl ? limitHistory.FirstBefore(TimeS) : null,
            Failures = breakages.Happened,
            Screw = screw?.Metrics(aircraft.Arms[screw.Arm].Speed),
        };
        string? ending = Ending() is { } words ? $"{words} at {TimeS:F2} s" : null;
        return metrics with { Divergence = lostControl ? $"{ending}; {DivergenceWords.Why(metrics)}" : ending };
    }

    private string? Ending() => Status switch
    {
        FlightStatus.PositionDiverged => $"the position error passed {airframe.MaxPositionErrorM:G3} m",
        FlightStatus.AttitudeDiverged => $"the attitude error passed {airframe.MaxAttitudeErrorRad:G3} rad",
        FlightStatus.NumbersDiverged => "a reading or the wrench demand was not a usable number",
        FlightStatus.ControllerFailed => output.Failure,
        FlightStatus.HitGround => $"it hit the ground at {aircraft.TouchSpeedMPerS:F1} m/s",
        FlightStatus.TippedOver => "it tipped over on the ground",
        _ => null,
    };

    private Reference ReferenceAt(double time) => banking?.At(Setup.Trajectory, time) ?? Setup.Trajectory.At(time);

    private FlightStatus Control()
    {
        breakages.AdvanceTo(TimeS);
        sensors.Read();
        screw?.Direct(TimeS, aircraft.Arms, orders);
        Demand = (Setup.Trajectory.DemandShare?.Invoke(TimeS) ?? 1) * pose.Demand(sensors.Estimate, Reference);
        if (!Usable.Is(Demand))
        {
            return FlightStatus.NumbersDiverged;
        }

        var input = new ControlInput
        {
            TimeS = TimeS,
            Estimate = sensors.Estimate,
            AccelerometerMPerS2 = sensors.AccelerometerMPerS2,
            Truth = Body,
            TrueSpecificForceMPerS2 = SpecificForceMPerS2,
            IsOnGround = IsOnGround,
            BatteryVoltageV = BatteryVoltageV,
            Reference = Reference,
            Demand = Demand,
            TiltRad = sensors.TiltRad,
            SpeedRadPerS = sensors.SpeedRadPerS,
            Faults = breakages.Known,
            Orders = orders,
        };
        Controller.Step(input, output);
        output.RefuseUnusableSetpoints();
        return output.Failure is not null ? FlightStatus.ControllerFailed : output.IsComplete ? FlightStatus.Completed : FlightStatus.Flying;
    }

    private void Record()
    {
        hasMoved |= Setup.Trajectory.IsFree || Reference.State.VelocityMPerS != default || Reference.State.AngularVelocityRadPerS.Length > 1e-9;
        bool isOffCourse = Errors.PositionM > OffCourseShare * airframe.MaxPositionErrorM
            || Errors.AttitudeRad > OffCourseShare * airframe.MaxAttitudeErrorRad;
        limitHistory.Add(TimeS, isOffCourse, isHoldingStill: !hasMoved);
        tally.Add(Errors, Reference.State.AngularVelocityRadPerS.Length);
    }

    private FlightStatus Judge()
    {
        bool mustTrack = !Setup.Trajectory.IsFree;
        return aircraft.TouchSpeedMPerS > airframe.MaxTouchSpeedMPerS ? FlightStatus.HitGround
            : IsOnGround && Body.Attitude.TiltRad > airframe.MaxTouchTiltRad ? FlightStatus.TippedOver
            : mustTrack && !(Errors.PositionM <= airframe.MaxPositionErrorM) ? FlightStatus.PositionDiverged
            : mustTrack && !(Errors.AttitudeRad <= airframe.MaxAttitudeErrorRad) ? FlightStatus.AttitudeDiverged
            : ticks >= lastTick ? FlightStatus.Completed
            : FlightStatus.Flying;
    }
}
