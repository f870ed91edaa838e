using HilBench.Allocation;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace HilBench.Flight;

/// <summary>
/// A flight that the caller steps one tick at a time: sensors, controller, allocator, actuators, body.
/// It starts on its trajectory with the arms in trim. Only the constructor and <see cref="Metrics"/> allocate memory.
/// </summary>
internal sealed class SimulatedFlight
{
    private const double LargestNumber = 1e6;

    private readonly Airframe airframe;
    private readonly Allocator allocator;
    private readonly PoseController controller;
    private readonly JerkController? jerkController;
    private readonly ScrewTask? screw;
    private readonly PlantArm[] plant;
    private readonly double[] tilt, speed, tiltCommand, speedCommand;
    private readonly Xoshiro256StarStar noise;
    private readonly FlightTally tally;
    private readonly long lastTick;
    private Wrench applied;
    private long ticks;

    /// <exception cref="ArgumentException">A unit model or the loop rate is impossible, or an arm's index is out of range.</exception>
    public SimulatedFlight(FlightSetup setup)
    {
        (Setup, airframe) = (setup, setup.Airframe);
        allocator = airframe.CreateAllocator(setup.Method);
        IReadOnlyList<UnitModel> units = setup.PlantUnits ?? [.. airframe.Arms.Select(arm => arm.Unit)];
        int count = airframe.Arms.Count;
        Require.That(units.Count == count, "The plant needs one unit model for each arm.");
        Require.That(setup.ExternalArms.Append(setup.Trajectory.ScrewArm ?? 0).All(arm => arm >= 0 && arm < count), "There is no such arm.");
        units.ToList().ForEach(unit => unit.Validate());

        PeriodS = 1 / airframe.LoopRateHz;
        lastTick = Math.Max(1, (long)Math.Round(DurationS * airframe.LoopRateHz));
        noise = new Xoshiro256StarStar(setup.Seed, threadSafe: false);
        noise.NextDouble(); // The first draw allocates, so it is made here and not in a tick.
        jerkController = setup.Method == AllocationMethod.Differential ? new JerkController(airframe) : null;
        controller = jerkController?.Pose ?? new PoseController(airframe, airframe.Controller);
        Reference = setup.Trajectory.At(0);
        Body = Reference.State;
        Demand = applied = controller.Demand(Body, Reference);

        (tilt, speed, tiltCommand, speedCommand) = (new double[count], new double[count], new double[count], new double[count]);
        allocator.Trim(IsUsable(Demand) ? Demand : default, tiltCommand, speedCommand);
        plant = [.. airframe.Arms.Select((arm, i) =>
            new PlantArm(arm with { Unit = units[i] }, setup.ExternalArms.Contains(i), tiltCommand[i], speedCommand[i], PeriodS))];
        screw = setup.Trajectory.ScrewArm is int index ? new ScrewTask(index, speedCommand[index]) : null;
        tally = new FlightTally(plant);
    }

    public FlightSetup Setup { get; }

    public double PeriodS { get; }

    public double DurationS => Setup.Trajectory.DurationS;

    public double TimeS => ticks / airframe.LoopRateHz;

    public int ArmCount => plant.Length;

    public FlightStatus Status { get; private set; }

    /// <summary>Completed or diverged.</summary>
    public bool IsFinished => Status != FlightStatus.Flying;

    public bool HasDiverged => Status is not (FlightStatus.Flying or FlightStatus.Completed);

    public BodyState Body { get; private set; }

    public Reference Reference { get; private set; }

    public TrackingErrors Errors { get; private set; }

    /// <summary>What the controller asked for in the last tick.</summary>
    public Wrench Demand { get; private set; }

    /// <summary>What the allocator could not meet of it.</summary>
    public Wrench Unmet => allocator.Unmet;

    /// <summary>Electrical, of all rotors together.</summary>
    public double PowerW { get; private set; }

    /// <summary>Flies a whole flight that has no external arms.</summary>
    public static FlightMetrics Fly(FlightSetup setup)
    {
        var flight = new SimulatedFlight(setup);
        while (!flight.IsFinished)
        {
            flight.Step();
        }

        return flight.Metrics();
    }

    public ArmState Arm(int index) => new(
        plant[index].Tilt, plant[index].Speed, tiltCommand[index], speedCommand[index],
        allocator.TiltRateBounds(index), allocator.AccelerationBounds(index),
        plant[index].PowerW, plant[index].PowerW / plant[index].Unit.VoltageV);

    /// <summary>Gives an external arm's reading, which holds until the next. One that is not a usable number ends the flight.</summary>
    public void Measure(int arm, double tiltRad, double speedRadPerS)
    {
        Require.That(plant[arm].IsExternal, "Only an external arm can be measured.");
        if (Math.Abs(tiltRad) <= LargestNumber && Math.Abs(speedRadPerS) <= LargestNumber)
        {
            (plant[arm].Tilt, plant[arm].Speed) = (tiltRad, Math.Max(0, speedRadPerS));
        }
        else if (!IsFinished)
        {
            Status = FlightStatus.NumbersDiverged;
        }
    }

    /// <summary>Breaks an arm, and tells the allocator at once.</summary>
    public void Break(int arm, ArmFaults faults)
    {
        allocator.SetFaults(arm, faults);
        plant[arm].Faults = faults;
    }

    /// <summary>Flies one tick. It does nothing once the flight is finished.</summary>
    public void Step()
    {
        if (IsFinished || !Control())
        {
            return;
        }

        (applied, PowerW) = (default, 0);
        for (int i = 0; i < plant.Length; i++)
        {
            applied += plant[i].Advance(tiltCommand[i], speedCommand[i]);
            PowerW += plant[i].PowerW;
        }

        Body = RigidBody.Advance(airframe, Body, applied, PeriodS);
        ticks++;
        Reference = Setup.Trajectory.At(TimeS);
        Errors = TrackingErrors.Between(Body, Reference.State);
        tally.Add(Errors, Unmet);
        Status = !(Errors.PositionM <= airframe.MaxPositionErrorM) ? FlightStatus.PositionDiverged
            : !(Errors.AttitudeRad <= airframe.MaxAttitudeErrorRad) ? FlightStatus.AttitudeDiverged
            : ticks >= lastTick ? FlightStatus.Completed
            : FlightStatus.Flying;
    }

    /// <summary>The figures of the flight so far.</summary>
    public FlightMetrics Metrics() => tally.Metrics(Status, TimeS) with
    {
        Divergence = Status switch
        {
            FlightStatus.PositionDiverged => $"the position error passed {airframe.MaxPositionErrorM:G3} m at {TimeS:F2} s",
            FlightStatus.AttitudeDiverged => $"the attitude error passed {airframe.MaxAttitudeErrorRad:G3} rad at {TimeS:F2} s",
            FlightStatus.NumbersDiverged => $"a reading or the wrench demand was not a usable number at {TimeS:F2} s",
            _ => null,
        },
        Screw = screw?.Metrics(plant[screw.Arm].Speed),
    };

    private static bool IsUsable(in Wrench wrench) => wrench.Dot(wrench) <= 1e16;

    private bool Control()
    {
        for (int i = 0; i < plant.Length; i++)
        {
            (tilt[i], speed[i]) = (plant[i].Tilt, plant[i].Speed);
        }

        if (screw is not null)
        {
            screw.Direct(TimeS, tilt[screw.Arm], speed[screw.Arm], allocator);
            plant[screw.Arm].IsScrewing = screw.RateRadPerS is not null;
        }

        Vec3 gyro = Body.AngularVelocityRadPerS + Noise(airframe.GyroNoiseRadPerS);
        Demand = controller.Demand(Body with { AngularVelocityRadPerS = gyro }, Reference);
        Wrench order = jerkController?.Jerk(Demand, Accelerometer(), gyro) ?? Demand;
        if (!IsUsable(order))
        {
            Status = FlightStatus.NumbersDiverged;
        }
        else if (jerkController is null)
        {
            allocator.Step(order, tilt, speed, tiltCommand, speedCommand);
        }
        else
        {
            allocator.StepJerk(order, tilt, speed, tiltCommand, speedCommand);
        }

        return !IsFinished;
    }

    private Vec3 Accelerometer() =>
        (1 / airframe.MassKg * new Vec3(applied.Fx, applied.Fy, applied.Fz)) + Noise(airframe.AccelerometerNoiseMPerS2);

    private Vec3 Noise(double deviation) =>
        deviation * new Vec3(Normal.Sample(noise, 0, 1), Normal.Sample(noise, 0, 1), Normal.Sample(noise, 0, 1));
}
