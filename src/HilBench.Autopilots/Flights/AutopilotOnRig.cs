using HilBench.Bench.Loop;
using HilBench.Bench.Safety;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Autopilots;
using HilBench.Verdicts.Runs;

namespace HilBench.Autopilots.Flights;

/// <summary>
/// A rig's arms in a flight whose autopilot has just armed. Each tick hands the latest outputs to the supervisor, and the latest
/// readings to the physics. In real time the physics has a thread of its own, and the tick never waits. On a virtual clock the tick
/// flies the steps that are due itself, and waits for each answer, as no time passes meanwhile.
/// </summary>
internal sealed class AutopilotOnRig : IActivity
{
    // The physics waits this long for an answer before it goes on without.
    private const long LateAfterMicros = 5000;

    // The physics reports silence itself. This is for when its own thread is held up.
    private const double StalledAfterS = 2 * AutopilotController.SilenceS;

    // The modelled rotors share the rig's supply, as on one battery, but not each of its surges.
    private const double SupplyFilterS = 0.5;

    private readonly TestBench bench;
    private readonly AutopilotFlight flight;
    private readonly SharedArm[] arms;
    private readonly IReadOnlyList<string> warnings;
    private readonly bool inRealTime;
    private readonly PacketWaits waits = new();
    private Task? physics;
    private long startedAt;
    private long startStamp;
    private long readingAgeMicros;
    private long readings;
    private volatile bool hasStarted;
    private volatile bool isOver;
    private volatile bool isFinishing;

    /// <param name="bench">Each of its arms takes the place of its <c>airframe_arm</c>.</param>
    /// <param name="flight">Warmed up.</param>
    /// <param name="records">One for each arm of the rig.</param>
    /// <param name="inRealTime">The rig's time passes whether it is ticked or not.</param>
    /// <param name="warnings">For the log, beside the flight's own.</param>
    public AutopilotOnRig(
        TestBench bench, AutopilotFlight flight, IReadOnlyList<CalibrationRecord> records, bool inRealTime, IReadOnlyList<string> warnings)
    {
        (this.bench, this.flight, this.inRealTime, this.warnings) = (bench, flight, inRealTime, warnings);
        arms = [.. bench.Arms.Select(arm => new SharedArm(arm, records[arm.Index], flight.Frame.Airframe, bench.Rig))];
        flight.Controller.Answered = () => waits.Arrive(Stamp(PhysicsMicros));
    }

    public Phase Phase => Phase.Flight;

    public double Progress => flight.Progress;

    public Trip? Abort { get; private set; }

    public IEnumerable<Topic> Topics => AutopilotLog.Topics;

    /// <summary>The time of the next step of the physics, on the rig's clock.</summary>
    private long PhysicsMicros => startedAt + flight.ArmedMicros;

    public void Begin(RunLogWriter writer)
    {
        flight.Begin(writer);
        physics = inRealTime ? Task.Factory.StartNew(FlyInRealTime, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default) : null;
    }

    public bool Step(long nowMicros, Span<ArmCommand> asked)
    {
        if (!hasStarted)
        {
            (startedAt, startStamp) = (nowMicros, Stamp(nowMicros));
        }

        // These steps lie between the last tick and this one, so they get the last tick's readings, as they would in real time.
        while (hasStarted && !inRealTime && !isOver && PhysicsMicros <= nowMicros)
        {
            StepPhysics();
        }

        foreach (SharedArm arm in arms)
        {
            arm.Observe(nowMicros, Stamp(nowMicros));
        }

        hasStarted = true;
        if (isOver || physics?.IsCompleted == true)
        {
            Abort = flight.Stop;
            return false;
        }

        long arrived = waits.Arrived;
        foreach (SharedArm arm in arms)
        {
            (double throttle, double tiltRad) = flight.Controller.CommandOf(arm.AirframeArm);
            asked[arm.Index] = arm.Ask(throttle, tiltRad);
        }

        waits.Take(arrived, Stamp(nowMicros));
        if (Micros.ToSeconds(Stamp(nowMicros) - (waits.LastArrivalMicros ?? startStamp)) > StalledAfterS)
        {
            Abort = new Trip(TripCause.ControllerSilent, $"no command came from the autopilot for {StalledAfterS} s. Close other programs.");
        }

        return true;
    }

    public IEnumerable<string> Finish(RunLogWriter writer)
    {
        isFinishing = true;
        physics?.GetAwaiter().GetResult();
        AutopilotFacts facts = flight.Facts(warnings) with
        {
            ArmsInLoop = [.. arms.Select(arm => arm.Summary())],
            BenchDelay = readings > 0 ? new BenchDelay(inRealTime, waits.MeanS, waits.MaxS, Micros.ToSeconds(readingAgeMicros) / readings) : null,
        };
        facts.WriteTo(writer);
        return [];
    }

    /// <summary>A moment on the clock by which delays are measured: the wall's in real time, and otherwise the rig's.</summary>
    private long Stamp(long rigMicros) => inRealTime ? flight.Wall.NowMicros : rigMicros;

    private void FlyInRealTime()
    {
        while (!hasStarted && !isFinishing && bench.Supervisor.State != BenchState.Tripped)
        {
            Thread.Sleep(1);
        }

        while (hasStarted && !isOver && !isFinishing && bench.Supervisor.State == BenchState.Armed)
        {
            long dueAt = startStamp + flight.ArmedMicros;
            flight.Wall.SleepUntil(dueAt);
            flight.Controller.DeadlineMicros = dueAt + LateAfterMicros;
            StepPhysics();
        }
    }

    private void StepPhysics()
    {
        foreach (SharedArm arm in arms)
        {
            flight.Flight.Measure(arm.AirframeArm, arm.Reading);
            arm.ShareFaults(flight.Flight);
            (readingAgeMicros, readings) = (readingAgeMicros + Stamp(PhysicsMicros) - arm.ReadAtMicros, readings + 1);
        }

        double volts = arms[0].VoltageV, smoothed = flight.Controller.SupplyV;
        flight.Controller.SupplyV = double.IsNaN(smoothed) ? volts : double.Lerp(smoothed, volts, flight.Flight.PeriodS / SupplyFilterS);
        flight.Step(PhysicsMicros);
        isOver = flight.IsOver;
    }
}
