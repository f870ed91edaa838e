using HilBench.Allocation;
using HilBench.Bench.Loop;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Flight.Programs;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;

namespace HilBench.Bench.ClosedLoop;

/// <summary>
/// A flight with the rig's arms in the loop. The airframe is held while they come to hover, and their governed lag and
/// their force are measured. The allocator is then set up with that lag, and the airframe released.
/// </summary>
internal sealed class RigFlight : IActivity
{
    private const double HoverTimeoutS = 5;

    private readonly TestBench bench;
    private readonly RigArm[] arms;
    private readonly IReadOnlyList<CalibrationRecord> records;
    private readonly IReadOnlyList<string> warnings;
    private readonly SimulatedFlight held;
    private volatile SimulatedFlight? flight;
    private volatile bool lagsMeasured;
    private IDisposable? builder;
    private StartedProgram? program;
    private FlightLog? log;
    private long? startedAt;

    /// <param name="bench">Each of its arms takes the place of its <c>airframe_arm</c>.</param>
    /// <param name="setup">The flight, on the airframe as its file describes it.</param>
    /// <param name="records">One for each arm of the rig. The airframe's other arms are models of the first.</param>
    public RigFlight(TestBench bench, FlightSetup setup, IReadOnlyList<CalibrationRecord> records)
    {
        RequireArms(bench.Rig, setup.Airframe);
        (Airframe airframe, warnings) = RigAirframe.Fit(bench, setup.Airframe, records);
        held = new SimulatedFlight(setup with { Airframe = airframe, ExternalArms = [.. bench.Rig.Arms.Select(arm => arm.AirframeArm)] });
        arms = [.. bench.Arms.Select(arm => new RigArm(arm, records[arm.Index], bench.Rig.Limits, held))];
        (this.bench, this.records) = (bench, records);
    }

    public Phase Phase { get; private set; } = Phase.SpinUp;

    public double Progress { get; private set; }

    public Trip? Abort { get; private set; }

    /// <summary>The airframe, held or flying. Read it on the loop's thread only.</summary>
    public SimulatedFlight Flight => flight ?? held;

    /// <summary>Called after each tick in the air. It must not block.</summary>
    public Action<SimulatedFlight>? Stepped { get; init; }

    /// <summary>As a person gave it. The rig's arms feel today's air, so the modelled ones are put in it too. Set it before the run.</summary>
    public double? TodaysAirKgM3 { get; set; }

    public IEnumerable<Topic> Topics => FlightLog.Topics;

    /// <exception cref="InputException">The rig stands for an arm that the airframe lacks.</exception>
    public static void RequireArms(RigSpec rig, Airframe airframe)
    {
        if (rig.Arms.FirstOrDefault(arm => arm.AirframeArm >= airframe.Arms.Count) is { } astray)
        {
            throw new InputException(rig.FileName,
                $"{astray.Name} has airframe_arm = {astray.AirframeArm}. Use one from 0 to {airframe.Arms.Count - 1}, as the airframe has.");
        }
    }

    /// <summary>Starts the user's program, if one flies, and waits for its first answer. Call it before the run, while the rig is watched.</summary>
    /// <returns>What ends the program.</returns>
    public IDisposable? StartProgram(bool inRealTime)
    {
        program = (held.Setup.Method as ProgramMethod)?.Start(held.Setup, inRealTime);
        Abort = ProgramTrip();
        return program;
    }

    public void Begin(RunLogWriter writer)
    {
        log = new FlightLog(writer, held.ArmCount, arms.Length);
        Rehearse();

        // Setting up an allocator takes memory and milliseconds, so it is not done in a tick.
        builder = bench.Hardware.StartWorker(
            "flight set-up", 20_000, () => flight ??= lagsMeasured ? new SimulatedFlight(InTodaysAir(WithMeasuredLags())) : null);
    }

    public double SpeedSetpoint(int arm) => arms[arm].SetpointRadPerS;

    public bool Step(long nowMicros, Span<ArmCommand> asked)
    {
        double timeS = Micros.ToSeconds(nowMicros - (startedAt ??= nowMicros));
        Progress = (Math.Min(timeS, GovernedArm.SpinUpS) + Flight.TimeS) / (GovernedArm.SpinUpS + held.DurationS);
        if (Phase == Phase.SpinUp && !SpinUp(nowMicros, timeS, asked))
        {
            return true;
        }

        Phase = Phase.Flight;
        SimulatedFlight flying = Flight;
        foreach (RigArm arm in arms)
        {
            arm.Measure(nowMicros, flying);
            log?.WriteForce(nowMicros, arm.Bench.Index, arm.ThrustN, arm.TorqueNm);
        }

        flying.Step();
        Abort = ProgramTrip();
        log?.Write(nowMicros, flying);
        Stepped?.Invoke(flying);
        foreach (RigArm arm in arms)
        {
            asked[arm.Bench.Index] = arm.Follow(flying);
        }

        return !flying.IsFinished;
    }

    public IEnumerable<string> Finish(RunLogWriter writer)
    {
        builder?.Dispose();
        log?.Finish(Flight, warnings, [.. arms.Select(arm => arm.Summary(hasFlown: Flight.TimeS > 0))]);
        return [];
    }

    /// <returns>Whether the airframe may be released.</returns>
    private bool SpinUp(long nowMicros, double timeS, Span<ArmCommand> asked)
    {
        RigArm? behind = null;
        foreach (RigArm arm in arms)
        {
            asked[arm.Bench.Index] = arm.SpinUp(nowMicros, timeS);
            behind = arm.IsReady ? behind : arm;
        }

        lagsMeasured = timeS >= GovernedArm.SpinUpS;
        if (behind is not null && timeS > GovernedArm.SpinUpS + HoverTimeoutS)
        {
            Abort = new Trip(
                TripCause.HoverNotReached,
                $"{behind.Bench.Spec.Name}: did not settle at the flight's starting speed and tilt. "
                    + "Check the battery and the servo's zero, or calibrate again.");
        }

        return flight is not null && behind is null;
    }

    private Trip? ProgramTrip() => program?.Controller is { FailureMessage: { } message } failed
        ? new Trip(failed.FellSilent ? TripCause.ControllerSilent : TripCause.ControllerFault, message)
        : null;

    private FlightSetup WithMeasuredLags() => held.Setup with
    {
        Method = program ?? held.Setup.Method,
        Airframe = arms.Aggregate(held.Setup.Airframe, (frame, arm) =>
            frame.WithUnit(arm.AirframeArm, frame.Arms[arm.AirframeArm].Unit with { RotorGainPerS = 1 / arm.MeasuredLagS })),
    };

    // The modelled arms are the first unit's. The allocator still believes its calibration, as a robot's would.
    private FlightSetup InTodaysAir(FlightSetup setup)
    {
        if (TodaysAirKgM3 / records[0].Conditions.OwnAirKgM3 is not { } share)
        {
            return setup;
        }

        UnitModel InAir(UnitModel unit) => unit with { ThrustCoefficient = share * unit.ThrustCoefficient, DragCoefficient = share * unit.DragCoefficient };
        return Enumerable.Range(0, held.ArmCount).Except(setup.ExternalArms).Aggregate(
            setup, (each, arm) => each.WithPlantUnit(arm, InAir(each.PlantUnits?[arm] ?? each.Airframe.Arms[arm].Unit)));
    }

    // Code is compiled when it first runs. That must not be in the first tick of the flight.
    private void Rehearse()
    {
        using var nowhere = new RunLogWriter(Stream.Null, Topics, []);
        var rehearsal = new SimulatedFlight(program is null ? held.Setup : held.Setup with { Method = AllocationMethod.Bounded });
        Array.ForEach(arms, arm => rehearsal.Measure(arm.AirframeArm, 0, 0));
        rehearsal.Step();
        var nowhereLog = new FlightLog(nowhere, held.ArmCount, arms.Length);
        nowhereLog.Write(0, rehearsal);
        nowhereLog.WriteForce(0, 0, 0, 0);
    }
}
