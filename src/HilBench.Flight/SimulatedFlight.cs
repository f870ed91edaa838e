using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>
/// A flight that the caller steps one tick at a time: sensors, controller, aircraft. It starts on its trajectory with the arms in
/// trim, or on the ground with the rotors at rest. Only the constructor and <see cref="Metrics"/> allocate memory.
/// </summary>
internal sealed class SimulatedFlight
{
    private readonly Airframe airframe;
    private readonly Aircraft aircraft;
    private readonly Sensors sensors;
    private readonly PoseController pose;
    private readonly ScrewTask? screw;
    private readonly ControlOutput output;
    private readonly ArmFaults[] faults;
    private readonly ArmOrder[] orders;
    private readonly FlightTally tally;
    private readonly double lastTick;
    private long ticks;

    /// <exception cref="ArgumentException">A unit model or the loop rate is impossible, or an arm's index is out of range.</exception>
    public SimulatedFlight(FlightSetup setup)
    {
        (Setup, airframe) = (setup, setup.Airframe);
        int count = airframe.Arms.Count;
        Require.That(setup.ExternalArms.Append(setup.Trajectory.ScrewArm ?? 0).All(arm => arm >= 0 && arm < count), "There is no such arm.");

        PeriodS = 1 / airframe.LoopRateHz;
        lastTick = Math.Max(1, Math.Round(DurationS * airframe.LoopRateHz));
        pose = new PoseController(airframe, setup.UsesLqr ? JerkController.PoseGains(airframe) : airframe.Controller);
        Reference = setup.Trajectory.At(0);
        Demand = pose.Demand(Reference.State, Reference);
        (output, faults, orders) = (new ControlOutput(count), new ArmFaults[count], new ArmOrder[count]);
        if (!setup.Trajectory.StartsOnGround)
        {
            airframe.CreateAllocator(AllocationMethod.Bounded).Trim(Usable.Is(Demand) ? Demand : default, output.TiltRad, output.SpeedRadPerS);
        }

        aircraft = new Aircraft(setup, Reference.State, Demand.Force(), output);
        sensors = new Sensors(setup, aircraft);
        screw = setup.Trajectory.ScrewArm is int index ? new ScrewTask(index, output.SpeedRadPerS[index]) : null;
        tally = new FlightTally(aircraft.Arms);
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
            arm.Tilt, arm.Speed, output.TiltRad[index], output.SpeedRadPerS[index],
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

    public ArmFaults Faults(int arm) => faults[arm];

    /// <summary>Breaks an arm, and tells the controller at once.</summary>
    public void Break(int arm, ArmFaults broken) => faults[arm] = aircraft.Arms[arm].Faults = broken;

    /// <summary>Flies one tick. It does nothing once the flight is finished.</summary>
    public void Step()
    {
        if (IsFinished || (Status = Control()) != FlightStatus.Flying)
        {
            return;
        }

        aircraft.Advance(output.TiltRad, output.SpeedRadPerS);
        ticks++;
        Reference = output.Reference ?? (Setup.Trajectory.IsFree ? new Reference(Body, default, default) : Setup.Trajectory.At(TimeS));
        Errors = TrackingErrors.Between(Body, Reference.State);
        tally.Add(Errors, Unmet);
        Status = Judge();
    }

    /// <summary>The figures of the flight so far.</summary>
    public FlightMetrics Metrics() => tally.Metrics(Status, TimeS) with
    {
        Divergence = Status switch
        {
            FlightStatus.PositionDiverged => $"the position error passed {airframe.MaxPositionErrorM:G3} m at {TimeS:F2} s",
            FlightStatus.AttitudeDiverged => $"the attitude error passed {airframe.MaxAttitudeErrorRad:G3} rad at {TimeS:F2} s",
            FlightStatus.NumbersDiverged => $"a reading or the wrench demand was not a usable number at {TimeS:F2} s",
            FlightStatus.ControllerFailed => $"{output.Failure} at {TimeS:F2} s",
            FlightStatus.HitGround => $"it hit the ground at {aircraft.TouchSpeedMPerS:F1} m/s at {TimeS:F2} s",
            FlightStatus.TippedOver => $"it tipped over on the ground at {TimeS:F2} s",
            _ => null,
        },
        Screw = screw?.Metrics(aircraft.Arms[screw.Arm].Speed),
    };

    private FlightStatus Control()
    {
        sensors.Read();
        if (screw is not null)
        {
            PlantArm arm = aircraft.Arms[screw.Arm];
            orders[screw.Arm] = screw.Direct(TimeS, arm.Tilt, arm.Speed);
            arm.IsScrewing = screw.RateRadPerS is not null;
        }

        Demand = pose.Demand(sensors.Estimate, Reference);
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
            Reference = Reference,
            Demand = Demand,
            TiltRad = sensors.TiltRad,
            SpeedRadPerS = sensors.SpeedRadPerS,
            Faults = faults,
            Orders = orders,
        };
        Controller.Step(input, output);
        output.RefuseUnusableSetpoints();
        return output.Failure is not null ? FlightStatus.ControllerFailed : output.IsComplete ? FlightStatus.Completed : FlightStatus.Flying;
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
