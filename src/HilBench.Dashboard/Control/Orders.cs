using HilBench.Allocation.Geometry;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Dashboard.Runs;
using HilBench.Dashboard.Telemetry;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Lab.Points;
using HilBench.Logs.RunLogs;
using HilBench.Reports.Checks;
using HilBench.Reports.Flights;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Dashboard.Control;

/// <summary>Turns what a page asks for into an order. Input is checked here, before the bench's thread sees it.</summary>
internal sealed class Orders(RigSession session, ServeOptions options, PastRuns runs, ArmSamples samples)
{
    private readonly TestBench bench = session.Bench;
    private readonly Workspace workspace = new(options.Workspace);

    private static IReadOnlyList<string> BuiltInTrajectories { get; } =
        ["figure8", "hover", "move", "takeoff", "roll", "pitch", "yaw", "cartwheel", "screw"];

    /// <summary>Those of <see cref="BuiltInTrajectories"/> that an airframe can follow. An oscillation's period makes no difference to that.</summary>
    public static IEnumerable<string> TrajectoriesFor(ArmLayout layout) =>
        BuiltInTrajectories.Where(name => layout.WhyNot(Trajectory.Parse(IsOscillation(name) ? $"{name}:2" : name)) is null);

    public Order Tare() => new("tare", "Taring", _ => session.Tare() is { } turning
        ? throw new Refusal($"{turning}: the rotor is still turning. Tare once it is at rest.")
        : new Outcome("The cells have been zeroed.", Tone.Plain));

    public Order Manual(Page page, string? unit)
    {
        int[] arms = [.. bench.Rig.ChooseArms(unit)];
        var drive = new ManualDrive(bench, arms, page, options.Time, samples);
        Outcome Work(Order order)
        {
            RunFolder folder = NewFolder(order);
            (RunSummary summary, RunLog log) =
                session.Run(order.Label, drive, folder, folder.Log, new Dictionary<string, string> { [InfoKeys.Job] = order.Name });
            RunPages.SaveAfter(summary, () =>
            {
                if (drive.Book.Points is { Count: > 0 } points)
                {
                    OutputFile.WriteText(folder.Points, HandPointTable.ToCsv(points, bench.IsVirtual));
                }

                RunPages.Of([log]).Save(folder.Report);
            });
            return Ended(summary.Stopped ? "Manual drive was stopped." : "Manual drive is over.", Tone.Plain, folder);
        }

        string driven = arms is [int one] ? bench.Rig.Arms[one].Name : "all units";
        return new Order(ManualDrive.Name, $"Driving {driven} {(page.IsScript ? "from a script" : "by hand")}", Work)
        {
            Manual = drive,
        };
    }

    /// <summary>Takes the units in turn, up to the first safety stop. It offers the report of the one that fared worst.</summary>
    public Order Calibrate(string? planName, string? unit, string? planText = null)
    {
        // Read with no folder, a plan can name no file.
        Plan plan = planText is null ? ChoosePlan(planName ?? CalibrateJob.Name) : PlanFile.Parse(planText, "plan_text", folder: null);
        IReadOnlyList<int> arms = bench.Rig.ChooseArms(unit);
        return new Order(CalibrateJob.Name, $"Calibrating {bench.Rig.Arms[arms[0]].Name}", order =>
        {
            List<CalibrateResult> results = CalibrateJob.Run(session, arms, plan, NewFolder(order));
            order.Records = [.. results.Select(result => result.Fit?.Record).OfType<CalibrationRecord>()];
            Outcome[] outcomes = [.. results.Zip(arms, (result, arm) => Calibrated(bench.Rig.Arms[arm].Name, result))];
            return outcomes.MaxBy(outcome => outcome.Tone) is { } worst
                ? worst with { Text = string.Join(' ', outcomes.Select(each => each.Text)) }
                : null;
        });
    }

    public Order Check(string? planName, string? unit)
    {
        IReadOnlyList<(int Arm, Baseline Baseline)> units = Baselines.Match(bench.Rig, bench.Rig.ChooseArms(unit), options.Baselines, workspace);
        var request = new CheckRequest(bench.Rig, ChoosePlan(planName ?? CheckSettings.ShippedPlan), units, workspace);
        CheckJob.Vet(request, bench.IsVirtual);
        return new Order(CheckJob.Name, $"Checking {bench.Rig.Arms[units[0].Arm].Name}", _ =>
        {
            var check = new CheckJob(request, bench.IsVirtual);
            CheckOutcome outcome = check.Run(session);
            Finding headline = CheckWords.Headline(outcome);
            string? worst = outcome.Units.FirstOrDefault(each => each.Verdict == outcome.Verdict)?.Name;
            return Ended(headline.Text, headline.Tone, check.Folders.FirstOrDefault(each => each.Unit == worst, check.Folders[^1]).Folder);
        });
    }

    public Order Fly(string? method, string? trajectory)
    {
        var setup = new FlightSetup(
            options.Airframe, MethodNames.Parse(method ?? MethodNames.Default, "method"), ChooseTrajectory(trajectory ?? "figure8"));
        var flight = new RigFlight(bench, setup, FlyJob.Match(bench, [.. bench.Rig.Arms.Select(RequireCalibration).Distinct()], workspace));
        Outcome Work(Order order)
        {
            RunFolder folder = NewFolder(order);
            FlightOutcome flown = FlyJob.Run(session, order.Label, flight, folder);
            return Ended(flown.Headline, FlightReport.ToneOf(flown.Verdict), folder);
        }

        return new Order(FlyJob.Name, $"Flying {setup.Trajectory.Name} under {setup.Method.Name()}", Work)
        {
            Flight = new FlightSamples(flight),
        };
    }

    private Plan ChoosePlan(string name) => options.Plans.FirstOrDefault(plan => plan.Name == name)
        ?? throw new InputException("plan", $"\"{name}\" is not on offer. {Spelling.Suggest(name, options.Plans.Select(plan => plan.Name))}");

    // A page never names a file: whatever is not built in was read from the command line.
    private static bool IsOscillation(string name) => name is "roll" or "pitch" or "yaw";

    private Trajectory ChooseTrajectory(string name) => options.Trajectories.FirstOrDefault(each => each.Name == name)
        ?? ((name.Split(':') is [string kind, _] && IsOscillation(kind)) || BuiltInTrajectories.Contains(name)
            ? Trajectory.Parse(name, "trajectory")
            : throw new InputException("trajectory", $"\"{name}\" is not on offer. Give a CSV file to hilbench serve with --trajectory."));

    private CalibrationRecord RequireCalibration(ArmSpec arm) => runs.CalibrationOf(arm.Name)?.Record
        ?? throw new Refusal($"{arm.Name} has no calibration. Calibrate it first, or give one to hilbench serve with --calibration.");

    private RunFolder NewFolder(Order order) => RunFolder.NewIn(workspace.Path, order.Name);

    private Outcome Calibrated(string unit, CalibrateResult result)
    {
        int warnings = result.Fit?.Record.Warnings.Count ?? 0;
        return result.Summary.Stopped ? Ended($"The calibration of {unit} was stopped.", Tone.Bad, result.Folder)
            : warnings > 0 ? Ended($"{unit} is calibrated, with {warnings} {(warnings == 1 ? "warning" : "warnings")}.", Tone.Warning, result.Folder)
            : Ended($"{unit} is calibrated.", Tone.Good, result.Folder);
    }

    private Outcome Ended(string text, Tone tone, RunFolder folder) =>
        new(text, tone, File.Exists(folder.Report) ? runs.RouteOf(folder.Report) : null);
}
