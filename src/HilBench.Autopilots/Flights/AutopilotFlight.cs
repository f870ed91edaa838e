using System.Net;
using HilBench.Autopilots.GroundStations;
using HilBench.Autopilots.Links;
using HilBench.Devices.Timing;
using HilBench.Flight;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Autopilots;
using HilBench.Verdicts.Runs;

namespace HilBench.Autopilots.Flights;

/// <summary>
/// One flight under an autopilot, from its connecting to its disarming. The simulation moves only when it is stepped, and the
/// autopilot's clock with it, so it can stand still while a rig arms. One thread at a time uses it.
/// </summary>
internal sealed class AutopilotFlight : IDisposable
{
    private const double LogRateHz = 200, StationRateHz = 100;

    // Legs that unload as the motors spool up are no flight.
    private const double AirborneAboveM = 0.05;

    // A flight that has fallen further behind the wall clock does not hurry to catch up.
    private const long MostLagMicros = 100_000;

    private readonly AutopilotSetup setup;
    private readonly IReadOnlyList<int> externalArms;
    private readonly Failure[] failures;
    private readonly SimulatorLink link;
    private readonly GroundStation? station;
    private readonly TestFlight? test;
    private SimulatedFlight? flight;
    private AutopilotLog? log;
    private Trip? stop;
    private Vec3 originM;
    private long steps, armedAtStep, paceOriginMicros;
    private int broken;
    private bool hasFlown;

    /// <summary>Begins to listen.</summary>
    /// <param name="setup">The user's choices.</param>
    /// <param name="frame">What is flown.</param>
    /// <param name="externalArms">Those of its arms that a rig measures.</param>
    /// <exception cref="Files.InputException">The address cannot be listened on.</exception>
    public AutopilotFlight(AutopilotSetup setup, ThrottledAirframe frame, IReadOnlyList<int> externalArms)
    {
        (this.setup, Frame, this.externalArms) = (setup, frame, externalArms);
        failures = [.. setup.Flight.Failures.OrderBy(failure => failure.TimeS)];
        link = setup.Autopilot.Listen(setup.Listen, frame.Range, setup.Flight.Seed);
        station = setup.Mavlink is { } address ? new GroundStation(setup.Autopilot, address) : null;
        test = setup.Unattended ? new TestFlight(setup.Autopilot, station ?? throw new ArgumentException("No MAVLink.", nameof(setup))) : null;
        Controller = new AutopilotController(link, frame, Wall, setup.AnswerTimeoutS);
    }

    public ThrottledAirframe Frame { get; }

    public AutopilotController Controller { get; }

    public SystemClock Wall { get; } = new();

    public IPEndPoint Address => link.Address;

    public SimulatedFlight Flight => flight ?? throw new InvalidOperationException("No autopilot has connected.");

    /// <summary>Since the autopilot armed.</summary>
    public long ArmedMicros => Micros.FromSeconds((steps - armedAtStep) * Flight.PeriodS);

    /// <summary>The share of an unattended flight's stages that are done.</summary>
    public double Progress => (double)Stage / (int)(FlightStage.Landing + 1);

    /// <summary>The autopilot's silence or fault, or the operator's stop.</summary>
    public Trip? Stop => stop ?? link.Fault ?? (flight?.Status == FlightStatus.ControllerFailed ? Trip.ByOperator : null);

    public bool IsOver => Stop is not null || test?.Failure is not null || flight?.IsFinished == true;

    private FlightStage Stage => test?.Stage ?? FlightStage.Attended;

    private AutopilotTarget Target => new(
        test is null ? station?.PositionTargetM - originM : Stage is > FlightStage.TakeOff and < FlightStage.Landing ? test.TargetM : null,
        station?.AttitudeTarget);

    /// <summary>Waits for the autopilot, and simulates it on the ground until it drives a motor. The rig takes no part.</summary>
    /// <param name="connected">Called once the autopilot is there.</param>
    /// <param name="cancellation">Ends the flight as the operator's stop.</param>
    public void WarmUp(Action connected, CancellationToken cancellation)
    {
        Controller.Cancellation = cancellation;
        Connect(cancellation);
        if (IsOver)
        {
            return;
        }

        connected();
        flight = new SimulatedFlight(setup.Flight with
        {
            Airframe = Frame.Airframe with { LoopRateHz = link.RateHz, Conditions = Conditions() },
            Method = new Method(setup.Autopilot, Controller),
            Trajectory = Trajectory.Free(setup.Autopilot.Name),
            ExternalArms = externalArms,
            Failures = [],
        });
        while (!IsOver && !Controller.HasArmed)
        {
            if (IsTurnOf(rateHz: 1))
            {
                station?.TryConnect();
            }

            originM = station?.PositionM ?? originM;
            Step(logAtMicros: 0);
        }

        armedAtStep = steps;
    }

    public void Begin(RunLogWriter writer) => log = new AutopilotLog(writer, Frame.Maps.Count);

    /// <summary>Flies one step of the physics. Under a <see cref="AutopilotController.DeadlineMicros"/>, the caller keeps the pace.</summary>
    /// <param name="logAtMicros">The step's time in the log.</param>
    public void Step(long logAtMicros)
    {
        if (setup.IsPaced && Controller.DeadlineMicros is null)
        {
            KeepPaceForPerson();
        }

        BreakWhatIsDue();
        Controller.SupplyV = Flight.BatteryVoltageV ?? Controller.SupplyV;
        Flight.Step();
        steps++;
        hasFlown |= Flight.Body.PositionM.Z > AirborneAboveM;
        if (IsTurnOf(StationRateHz))
        {
            station?.Poll(Flight.TimeS, link.ClockOffsetS);
            test?.Step(Flight.TimeS, Flight.Body.PositionM, originM);
        }

        if (IsTurnOf(LogRateHz))
        {
            log?.Write(logAtMicros, Flight, Stage, Target, Controller.Throttles);
        }
    }

    /// <summary>Flies to the end with no rig, and writes the whole log.</summary>
    public void FlyAlone(RunLogWriter writer, IEnumerable<string> warnings, Action<double> progress)
    {
        Begin(writer);
        while (!IsOver && writer.Failure is null)
        {
            Step(ArmedMicros);
            progress(Progress);
            if (IsTurnOf(rateHz: 2))
            {
                writer.Flush();
            }
        }

        Facts(warnings).WriteTo(writer);
    }

    public AutopilotFacts Facts(IEnumerable<string> warnings)
    {
        string? divergence = Stop is null ? Divergence() : null;
        return new AutopilotFacts(setup.Autopilot.Name, Frame.Airframe.Name, setup.Unattended, Frame.Range.Low, Frame.Range.High)
        {
            Completed = Stop is null && divergence is null && IsOver,
            Divergence = divergence,
            Stop = Stop is { } trip ? trip with { TimeS = Controller.HasArmed ? Micros.ToSeconds(ArmedMicros) : 0 } : null,
            Answers = Controller.HasArmed ? new AnswerTiming(link.RateHz, steps - armedAtStep, Controller.LateSteps, Controller.LongestHoldS) : null,
            Warnings = [.. Frame.Warnings, .. warnings, .. StationWarnings(), .. UnreachedFailures()],
            Failures = [.. failures.Take(broken).Select(failure => failure.ToString())],
        };
    }

    public void Dispose()
    {
        link.Dispose();
        station?.Dispose();
    }

    private FlightConditions Conditions()
    {
        FlightConditions given = Frame.Airframe.Conditions;
        return given with
        {
            // A rig's own supply stands for the battery.
            Battery = externalArms.Count == 0 ? given.Battery : null,

            // An autopilot's yaw gains count on it. With drag alone, ArduPilot's stock gains ring where a real quad's do not.
            RotorReaction = given.RotorReaction ?? true,
        };
    }

    private void Connect(CancellationToken cancellation)
    {
        double giveUpAtS = setup.Unattended ? Micros.ToSeconds(Wall.NowMicros) + setup.ConnectTimeoutS : double.PositiveInfinity;
        while (!IsOver && !link.TryConnect())
        {
            station?.TryConnect();
            stop = cancellation.IsCancellationRequested ? Trip.ByOperator : null;
            if (Micros.ToSeconds(Wall.NowMicros) > giveUpAtS)
            {
                link.Fail(TripCause.ControllerSilent, $"did not come to {Address} in {setup.ConnectTimeoutS} s. Start its simulator build.");
            }
        }

        // Its throttle would meet a rig at rest as one step.
        if (!IsOver && link.IsArmed(Frame.Maps.Count))
        {
            link.Fail(TripCause.ControllerFault, "was driving a motor already when it connected. Start it afresh, with the exported parameters.");
        }
    }

    // A failure's time counts from the arming, as the warm-up takes as long as it takes.
    private void BreakWhatIsDue()
    {
        for (; Controller.HasArmed && broken < failures.Length && Micros.ToSeconds(ArmedMicros) >= failures[broken].TimeS; broken++)
        {
            Flight.Break(failures[broken].Arm, Flight.Faults(failures[broken].Arm) | failures[broken].Kind);
        }
    }

    private bool IsTurnOf(double rateHz) => steps % Math.Max(1, (long)Math.Round(link.RateHz / rateHz)) == 0;

    private void KeepPaceForPerson()
    {
        long timeMicros = Micros.FromSeconds(Flight.TimeS);
        if (Wall.NowMicros - (paceOriginMicros + timeMicros) > MostLagMicros)
        {
            paceOriginMicros = Wall.NowMicros - timeMicros;
        }

        Wall.SleepUntil(paceOriginMicros + timeMicros);
    }

    private string? Divergence() => test?.Failure ?? flight?.Status switch
    {
        null or FlightStatus.Flying => null,
        FlightStatus.HitGround => "it hit the ground too fast",
        FlightStatus.TippedOver => "it tipped over on the ground",
        not FlightStatus.Completed => flight.Metrics().Divergence,
        _ when !hasFlown => "it disarmed without taking off",
        _ when !flight.IsOnGround => $"it stopped its motors in the air, {flight.Body.PositionM.Z:F1} m up",
        _ when test is { Stage: < FlightStage.Landing } => "it landed and disarmed before it was told to",
        _ => null,
    };

    private IEnumerable<string> StationWarnings() =>
        station is null || test is not null || !Controller.HasArmed ? []
        : station.IsAnotherVehicle ? [$"The vehicle at {station.Address} is not the simulated one, so no target is known. Check --mavlink."]
        : !station.IsHeard ? [$"No {setup.Autopilot.Name} answered at {station.Address}, so no target is known. Check --mavlink."]
        : [];

    private IEnumerable<string> UnreachedFailures() => failures.Skip(broken).Select(failure =>
        $"Arm {failure.Arm} was never broken: the flight was over before {failure.TimeS:G4} s, counted from the arming.");

    private sealed record Method(Autopilot Autopilot, AutopilotController Controller) : FlightMethod
    {
        public override string Name() => Autopilot.Key;

        public override IFlightController Create(FlightSetup setup) => Controller;
    }
}
