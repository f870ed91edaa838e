using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Lab.Checks;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Faults;
using Serilog.Events;
using UnitsNet;

namespace HilBench.Lab;

/// <summary>
/// A real or virtual rig, for a lab's own tests. Each method is one run under the safety supervisor: it arms, does its work, stops
/// the motors, and leaves a log in the workspace. Nothing turns between calls, but the rig is watched: the e-stop, a device fault
/// or a stop that was not seen bars every later run, until the rig is opened again. A call made during another is refused.
/// </summary>
public sealed class LabRig : IDisposable
{
    private const double RampPerS = 0.6, SettleS = 1.5;

    private readonly RigSession session;
    private readonly LabOptions options;
    private readonly Workspace workspace;
    private readonly Lock turn = new();
    private bool disposed;

    /// <summary>The whole life of a rig is one job: the caller's word, given once, covers every run.</summary>
    internal LabRig(RigSession session, LabOptions options)
    {
        (this.session, this.options, workspace) = (session, options, new Workspace(options.Workspace));
        Units = [.. session.Rig.Arms.Select(arm => arm.Name)];
        session.Confirm(options.ArmRealRig ? RigSession.ConsentWord : null, new Caller(options.Cancellation));
    }

    /// <summary>Any part of it is virtual, so its figures are no measurement of hardware.</summary>
    public bool IsVirtual => session.Bench.IsVirtual;

    /// <summary>The names of its units, in the rig file's order.</summary>
    public IReadOnlyList<string> Units { get; }

    /// <summary>Connects to the rig that a file describes, and leaves it stopped.</summary>
    /// <param name="rigFile">A file with a <c>[virtual]</c> section gives a virtual rig.</param>
    /// <param name="options">A real rig needs <see cref="LabOptions.ArmRealRig"/>.</param>
    /// <exception cref="InputException">The file or an option is wrong, or the rig is real and may not be armed.</exception>
    /// <exception cref="DeviceException">A device is absent, silent or unsuitable.</exception>
    public static LabRig Open(string rigFile, LabOptions? options = null)
    {
        options ??= new LabOptions();
        RigSpec rig = RigFile.Load(rigFile);
        if (rig.Virtual is null && !options.ArmRealRig)
        {
            throw new InputException(rigFile, "is a real rig, and its propellers would turn. Make it safe, and set LabOptions.ArmRealRig.");
        }

        var asVirtual = new VirtualOptions { Seed = options.Seed, Faults = [.. options.Faults.Select(Fault.Parse)] };
        double? airKgM3 = options.AirKgM3();
        var session = RigSession.Open(rig, asVirtual);
        session.Air.Give(airKgM3);
        return new LabRig(session, options);
    }

    /// <summary>Runs a plan on one unit, and fits it.</summary>
    /// <param name="unit">Its name. A rig of one arm needs none.</param>
    /// <param name="planFile">By default, the plan of <c>hilbench calibrate</c>.</param>
    /// <exception cref="InputException">The unit or the plan is wrong.</exception>
    /// <exception cref="SafetyStopException">The rig was stopped.</exception>
    public CalibrationRecord Calibrate(string? unit = null, string? planFile = null) => Alone(() =>
    {
        CalibrateResult result = CalibrateJob.Run(session, [OneArm(unit)], Load(planFile, CalibrateJob.Name), NewFolder(CalibrateJob.Name))[0];
        RequireFinished();
        return result.Fit?.Record ?? throw new SafetyStopException("Nothing was recorded.");
    });

    /// <summary>The pre-flight check. A safety stop gives the verdict <see cref="CheckVerdict.Aborted"/>, and no exception.</summary>
    /// <param name="baseline">Checks the unit that it is of. Without it, every unit is checked against its baseline in the workspace.</param>
    /// <param name="planFile">By default, the plan of <c>hilbench check</c>.</param>
    /// <exception cref="InputException">The plan is wrong, or a baseline is missing, of another unit, or not to be trusted.</exception>
    public CheckResult Check(CalibrationRecord? baseline = null, string? planFile = null) => Alone(() =>
    {
        IReadOnlyList<int> arms = [.. Enumerable.Range(0, Units.Count).Where(arm => baseline is null || Units[arm] == baseline.UnitName)];
        Baseline[] given = baseline is null ? [] : [new Baseline(baseline, nameof(baseline))];
        Plan plan = Load(planFile, CheckSettings.ShippedPlan);
        var request = new CheckRequest(session.Rig, plan, Baselines.Match(session.Rig, arms, given, workspace), workspace);
        var job = new CheckJob(request, IsVirtual);
        CheckOutcome outcome = job.Run(session);
        return new CheckResult(outcome, job.Folders[0].Folder.Report);
    });

    /// <summary>Flies a simulated airframe with the rig's arms in the loop.</summary>
    /// <param name="airframeFile">As for <c>hilbench fly</c>.</param>
    /// <param name="trajectory">Such as <c>figure8</c> or <c>roll:1.4</c>, or a CSV file.</param>
    /// <param name="calibrations">One for each unit of the rig, or one for all.</param>
    /// <param name="method">The allocator, by its name on the command line. By default, that of <c>hilbench fly</c>.</param>
    /// <exception cref="InputException">An argument is wrong, or a calibration is not to be trusted.</exception>
    /// <exception cref="SafetyStopException">The rig was stopped.</exception>
    public FlightResult Fly(
        string airframeFile, string trajectory, IReadOnlyList<CalibrationRecord> calibrations, string? method = null) => Alone(() =>
    {
        var setup = new FlightSetup(
            Airframe.Load(airframeFile), MethodNames.Parse(method ?? MethodNames.Default, nameof(method)),
            Trajectory.Parse(trajectory, nameof(trajectory)))
        {
            Seed = options.Seed ?? 1,
        };
        var flight = new RigFlight(session.Bench, setup, FlyJob.Match(session.Bench, calibrations, workspace));
        RunFolder folder = NewFolder(FlyJob.Name);
        FlightOutcome outcome = FlyJob.Run(session, $"Flying {setup.Trajectory.Name}", flight, folder);
        RequireFinished();
        return new FlightResult(outcome, folder.Report);
    });

    /// <summary>Tares at rest, ramps to a throttle and a tilt, lets them settle for 1.5 s, and takes the sensors' means.</summary>
    /// <param name="throttle">A share of the rig's <c>max_throttle</c>, as in a plan.</param>
    /// <param name="tilt">Within the rig's travel. Zero for an arm without a servo.</param>
    /// <param name="duration">How long to average: from half a second to an hour.</param>
    /// <param name="unit">Its name. A rig of one arm needs none.</param>
    /// <exception cref="InputException">An argument is out of range.</exception>
    /// <exception cref="SafetyStopException">The rig was stopped.</exception>
    public HoldReading Hold(Ratio throttle, Angle tilt, TimeSpan duration, string? unit = null) => Alone(() =>
    {
        const string Name = "hold";
        (int arm, SafetyLimits limits) = (OneArm(unit), session.Rig.Limits);
        (double low, double high) = session.Rig.HasServo(arm) ? (limits.MinTiltRad, limits.MaxTiltRad) : (0, 0);
        double share = Within(throttle.DecimalFractions, 0, 1, nameof(throttle), "0 to 100 %");
        double tiltRad = Within(tilt.Radians, low, high, nameof(tilt),
            $"the arm's travel of {double.RadiansToDegrees(low):F0} to {double.RadiansToDegrees(high):F0} deg");
        Segment[] segments =
        [
            new(Phase.Tare, 1, 0, 0),
            new(Phase.SpinUp, Math.Max(share / RampPerS, 0.1), 0, share),
            new(Phase.SpinUp, SettleS, share, share, tiltRad),
            new(Phase.Manual, Within(duration.TotalSeconds, 0.5, 3600, nameof(duration), "0.5 s to 1 h"), share, share, tiltRad),
        ];
        RunFolder folder = NewFolder(Name);
        var hold = new PlanRun(new Plan(Name, "", segments, new TomlSection(Name, "", 1)), session.Bench, arm);
        RunLog log = session.Run("Holding", hold, folder, folder.Log, new Dictionary<string, string> { [InfoKeys.Job] = Name }).Log;
        RequireFinished();
        return new HoldReading(log.Recordings()[arm]);
    });

    /// <summary>Waits for a run on another thread to end, and closes the devices.</summary>
    public void Dispose()
    {
        lock (turn)
        {
            if (!disposed)
            {
                disposed = true;
                session.Dispose();
            }
        }
    }

    private static Plan Load(string? planFile, string shipped) => planFile is null ? PlanFile.Shipped(shipped) : PlanFile.Load(planFile);

    private static double Within(double value, double low, double high, string name, string range) =>
        value >= low - 1e-9 && value <= high + 1e-9 ? value : throw new InputException(name, $"is outside {range}. Choose a value within that.");

    private void RequireFinished()
    {
        if (session.IsStopped())
        {
            string? cause = session.Trip?.Message == RunSummary.StopUnconfirmed ? null : session.Trip?.Message;
            throw new SafetyStopException($"{cause} {(session.StopUnconfirmed ? $"Danger, {RunSummary.StopUnconfirmed}" : "")}".Trim());
        }
    }

    private RunFolder NewFolder(string job) => RunFolder.NewIn(workspace.Path, job);

    private int OneArm(string? unit) => Enumerable.Range(0, Units.Count).Where(arm => unit is null || Units[arm] == unit).ToArray() is [int arm]
        ? arm
        : throw new InputException(nameof(unit), $"must be a unit of {session.Rig.FileName}. Name one of: {string.Join(", ", Units)}.");

    // Test frameworks may run tests side by side, and two loops must never command one motor.
    private T Alone<T>(Func<T> run)
    {
        if (!turn.TryEnter())
        {
            throw new InvalidOperationException("The rig is in the middle of a run. Do not run its tests in parallel.");
        }

        try
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            return run();
        }
        finally
        {
            turn.Exit();
        }
    }

    // The lab's program has promised that the rig is guarded, and reads events.log if it wants to know more.
    private sealed class Caller(CancellationToken cancellation) : IJobObserver
    {
        public CancellationToken Cancellation => cancellation;

        public bool IsAttended => false;

        public T Show<T>(Stage stage, Func<Action<double>, T> work) => work(_ => { });

        public void Tell(LogEventLevel level, string text)
        {
        }
    }
}
