using HilBench.Allocation;
using HilBench.Bench.Loop;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;

namespace HilBench.Bench.ClosedLoop;

/// <summary>
/// A flight with the rig's arms in the loop. The airframe is held while they come to hover and their governed lag is measured;
/// the allocator is then set up with that lag, and the airframe released.
/// </summary>
internal sealed class RigFlight : IActivity
{
    private const double HoverTimeoutS = 5;

    // The allocator is kept this far inside the rig's limits, which overshoot and noise would otherwise trip.
    private const double LimitShare = 0.95;

    private readonly TestBench bench;
    private readonly GovernedArm[] arms;
    private readonly IReadOnlyList<string> warnings;
    private readonly SimulatedFlight held;
    private volatile SimulatedFlight? flight;
    private volatile bool lagsMeasured;
    private IDisposable? builder;
    private FlightLog? log;
    private long? startedAt;

    /// <param name="bench">Each of its arms takes the place of its <c>airframe_arm</c>.</param>
    /// <param name="setup">The flight, on the airframe as its file describes it.</param>
    /// <param name="records">One for each arm of the rig. The airframe's other arms are models of the first.</param>
    public RigFlight(TestBench bench, FlightSetup setup, IReadOnlyList<CalibrationRecord> records)
    {
        RigSpec rig = bench.Rig;
        RequireArms(rig, setup.Airframe);
        double periodS = Micros.ToSeconds(rig.LoopPeriodMicros);
        (this.bench, arms) = (bench, [.. bench.Arms.Select(arm => new GovernedArm(arm, records[arm.Index], rig.Limits, periodS))]);
        int[] bound = [.. arms.Select(arm => arm.AirframeArm)];
        (Airframe airframe, IReadOnlyList<string> lacks) = CalibratedAirframe.From(
            setup.Airframe with { LoopRateHz = 1 / periodS },
            [.. setup.Airframe.Arms.Select((_, arm) => records[Math.Max(0, Array.IndexOf(bound, arm))])]);
        warnings =
        [
            .. lacks,
            .. rig.Arms.Zip(records).Where(pair => pair.First.Name != pair.Second.UnitName)
                .Select(pair => $"{pair.First.Name} was flown with the calibration of another unit, {pair.Second.UnitName}."),
        ];
        airframe = bound.Aggregate(airframe, (frame, arm) => frame.WithUnit(arm, Within(rig, frame.Arms[arm].Unit, frame.HoverSpeedRadPerS)));
        held = new SimulatedFlight(setup with { Airframe = airframe, ExternalArms = bound });
    }

    public Phase Phase { get; private set; } = Phase.SpinUp;

    public double Progress { get; private set; }

    public Trip? Abort { get; private set; }

    /// <summary>The airframe, held or flying. Read it on the loop's thread only.</summary>
    public SimulatedFlight Flight => flight ?? held;

    /// <summary>Called after each tick in the air. It must not block.</summary>
    public Action<SimulatedFlight>? Stepped { get; init; }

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

    public void Begin(RunLogWriter writer)
    {
        log = new FlightLog(writer, held.ArmCount);
        Rehearse();

        // Setting up an allocator takes memory and milliseconds, so it is not done in a tick.
        builder = bench.Hardware.StartWorker("flight set-up", 20_000, () => flight ??= lagsMeasured ? new SimulatedFlight(WithMeasuredLags()) : null);
    }

    public double SpeedSetpoint(int arm) => arms[arm].SetpointRadPerS;

    public bool Step(long nowMicros, Span<ArmCommand> asked)
    {
        double timeS = Micros.ToSeconds(nowMicros - (startedAt ??= nowMicros));
        Progress = (Math.Min(timeS, GovernedArm.SpinUpS) + Flight.TimeS) / (GovernedArm.SpinUpS + held.DurationS);
        if (Phase == Phase.SpinUp && !SpinUp(timeS, asked))
        {
            return true;
        }

        Phase = Phase.Flight;
        SimulatedFlight flying = Flight;
        foreach (GovernedArm arm in arms)
        {
            flying.Measure(arm.AirframeArm, arm.Bench.TiltRad, arm.SpeedRadPerS);
        }

        flying.Step();
        log?.Write(nowMicros, flying);
        Stepped?.Invoke(flying);
        foreach (GovernedArm arm in arms)
        {
            ArmState state = flying.Arm(arm.AirframeArm);
            double top = flying.Setup.Airframe.Arms[arm.AirframeArm].Unit.MaxSpeedRadPerS;
            asked[arm.Bench.Index] = arm.Follow(state.TiltCommandRad, Math.Min(state.SpeedCommandRadPerS, top));
        }

        return !flying.IsFinished;
    }

    public IEnumerable<string> Finish(RunLogWriter writer)
    {
        builder?.Dispose();
        log?.Finish(Flight, warnings, arms.Select(arm => (arm.Bench.Spec.Name, arm.AirframeArm, arm.Bench.TiltIsEstimated)));
        return [];
    }

    private static UnitModel Within(RigSpec rig, UnitModel unit, double hover)
    {
        double top = LimitShare * Math.Min(rig.Limits.MaxSpeedRadPerS, Math.Sqrt(rig.Limits.MaxThrustN / unit.ThrustCoefficient));
        return hover >= LimitShare * top || rig.Limits.MinTiltRad >= rig.Limits.MaxTiltRad
            ? throw new InputException(
                rig.FileName, $"its limits leave no room to fly: the airframe hovers at {Rpm.From(hover):F0} rpm and needs its arms to tilt. "
                    + "Widen them, or lower its mass.")
            : unit with
            {
                MaxSpeedRadPerS = Math.Min(unit.MaxSpeedRadPerS, top),
                MinTiltRad = Math.Max(unit.MinTiltRad, rig.Limits.MinTiltRad),
                MaxTiltRad = Math.Min(unit.MaxTiltRad, rig.Limits.MaxTiltRad),
            };
    }

    /// <returns>Whether the airframe may be released.</returns>
    private bool SpinUp(double timeS, Span<ArmCommand> asked)
    {
        GovernedArm? behind = null;
        foreach (GovernedArm arm in arms)
        {
            ArmState trim = held.Arm(arm.AirframeArm);
            asked[arm.Bench.Index] = arm.SpinUp(timeS, trim);
            behind = arm.IsAt(trim) ? behind : arm;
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

    private FlightSetup WithMeasuredLags() => held.Setup with
    {
        Airframe = arms.Aggregate(held.Setup.Airframe, (frame, arm) =>
            frame.WithUnit(arm.AirframeArm, frame.Arms[arm.AirframeArm].Unit with { RotorGainPerS = 1 / arm.MeasuredLagS })),
    };

    // Code is compiled when it first runs. That must not be in the first tick of the flight.
    private void Rehearse()
    {
        using var nowhere = new RunLogWriter(Stream.Null, Topics, []);
        var rehearsal = new SimulatedFlight(held.Setup);
        Array.ForEach(arms, arm => rehearsal.Measure(arm.AirframeArm, 0, 0));
        rehearsal.Step();
        new FlightLog(nowhere, held.ArmCount).Write(0, rehearsal);
    }
}
