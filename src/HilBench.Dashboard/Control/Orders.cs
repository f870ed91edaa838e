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
using HilBench.Logs.RunLogs;
using HilBench.Reports.Flights;
using HilBench.Reports.Pages;

namespace HilBench.Dashboard.Control;

/// <summary>Turns what a page asks for into an order. Input is checked here, before the bench's thread sees it.</summary>
internal sealed class Orders(TestBench bench, Station station, ServeOptions options, PastRuns runs, EventList events)
{
    public static IReadOnlyList<string> BuiltInTrajectories { get; } = ["figure8", "hover", "roll", "pitch", "yaw", "cartwheel", "screw"];

    public Order Tare() => new("tare", "Taring", _ =>
    {
        if (bench.Arms.FirstOrDefault(arm => !arm.IsAtRest) is { } turning)
        {
            throw new Refusal($"{turning.Spec.Name}: the rotor is still turning. Tare once it is at rest.");
        }

        bench.Tare();
        return new Outcome("The thrust cells have been zeroed.", Tone.Plain);
    });

    public Order Manual(Page page, string? unit)
    {
        int[] arms = [.. bench.Rig.ChooseArms(unit)];
        var drive = new ManualDrive(bench, arms, page, options.Time);
        Outcome Work(Order order)
        {
            RunFolder folder = NewFolder(order);
            (RunSummary summary, RunLog log) = JobOf(order, folder).Run(
                bench, drive, folder.Log, new Dictionary<string, string> { [InfoKeys.Job] = ManualDrive.Name });
            station.Conclude(summary);
            RunPages.SaveAfter(summary, () => RunPages.Of([log]).Save(folder.Report));
            return Ended(summary.Stopped ? "Manual drive was stopped." : "Manual drive is over.", Tone.Plain, folder);
        }

        return new Order(ManualDrive.Name, $"Driving {(arms is [int one] ? bench.Rig.Arms[one].Name : "all units")} by hand", Work) { Manual = drive };
    }

    public Order Calibrate(string? planName, string? unit)
    {
        Plan plan = ChoosePlan(planName ?? CalibrateJob.Name);
        return EachUnit(CalibrateJob.Name, "Calibrating", bench.Rig.ChooseArms(unit), (arm, job) =>
        {
            CalibrateResult result = CalibrateJob.Run(bench, arm, plan, job);
            string name = bench.Rig.Arms[arm].Name;
            int warnings = result.Fit?.Record.Warnings.Count ?? 0;
            return (result.Summary, result.Summary.Stopped ? Ended($"The calibration of {name} was stopped.", Tone.Bad, job.Folder)
                : warnings > 0 ? Ended($"{name} is calibrated, with {warnings} {(warnings == 1 ? "warning" : "warnings")}.", Tone.Warning, job.Folder)
                : Ended($"{name} is calibrated.", Tone.Good, job.Folder));
        });
    }

    public Order Fly(string? method, string? trajectory)
    {
        var setup = new FlightSetup(options.Airframe, MethodNames.Parse(method ?? MethodNames.Default, "method"), ChooseTrajectory(trajectory ?? "figure8"));
        var flight = new RigFlight(bench, setup, FlyJob.Match(bench, [.. bench.Rig.Arms.Select(RequireCalibration)]));
        Outcome Work(Order order)
        {
            RunFolder folder = NewFolder(order);
            FlightOutcome flown = FlyJob.Run(bench, flight, JobOf(order, folder));
            if (flown.Run is { } summary)
            {
                station.Conclude(summary);
            }

            return Ended(flown.Headline, FlightReport.ToneOf(flown.Verdict), folder);
        }

        return new Order(FlyJob.Name, $"Flying {setup.Trajectory.Name} under {setup.Method.Name()}", Work) { Flight = new FlightSamples(flight) };
    }

    /// <summary>Takes the units in turn, up to the first safety stop. Its outcome is the worst of theirs.</summary>
    private Order EachUnit(string name, string verb, IReadOnlyList<int> arms, Func<int, Job, (RunSummary Summary, Outcome Outcome)> run)
    {
        string Label(int done) => $"{verb} {bench.Rig.Arms[arms[done]].Name}{(arms.Count > 1 ? $" ({done + 1} of {arms.Count})" : "")}";
        return new Order(name, Label(0), order =>
        {
            RunFolder top = NewFolder(order);
            var outcomes = new List<Outcome>();
            for (bool stopped = false; !stopped && outcomes.Count < arms.Count;)
            {
                int done = outcomes.Count, arm = arms[done];
                order.Label = Label(done);
                RunFolder folder = arms.Count > 1 ? RunFolder.Create(top.File(UserText.FileName(bench.Rig.Arms[arm].Name)), name) : top;
                (RunSummary summary, Outcome outcome) = run(arm, JobOf(order, folder) with { Progress = share => order.Progress = (done + share) / arms.Count });
                station.Conclude(summary);
                outcomes.Add(outcome);
                stopped = summary.Stopped;
            }

            return outcomes.OrderBy(outcome => outcome.Tone).Last() with { Text = string.Join(' ', outcomes.Select(outcome => outcome.Text)) };
        });
    }

    private Plan ChoosePlan(string name) => options.Plans.FirstOrDefault(plan => plan.Name == name)
        ?? throw new InputException("plan", $"\"{name}\" is not on offer. {Spelling.Suggest(name, options.Plans.Select(plan => plan.Name))}");

    // A page never names a file: whatever is not built in was read from the command line.
    private Trajectory ChooseTrajectory(string name) => options.Trajectories.FirstOrDefault(each => each.Name == name)
        ?? (name.Split(':') is ["roll" or "pitch" or "yaw", _] || BuiltInTrajectories.Contains(name)
            ? Trajectory.Parse(name, "trajectory")
            : throw new InputException("trajectory", $"\"{name}\" is not on offer. Give a CSV file to hilbench serve with --trajectory."));

    private CalibrationRecord RequireCalibration(ArmSpec arm) => runs.CalibrationOf(arm.Name)?.Record
        ?? throw new Refusal($"{arm.Name} has no calibration. Calibrate it first, or give one to hilbench serve with --calibration.");

    private RunFolder NewFolder(Order order)
    {
        events.Add(order.Label);
        return RunFolder.Create(null, order.Name, options.Workspace);
    }

    private Job JobOf(Order order, RunFolder folder) =>
        new(folder) { Cancellation = order.Cancellation, Progress = share => order.Progress = share, Events = events.Add };

    private Outcome Ended(string text, Tone tone, RunFolder folder) => new(text, tone, File.Exists(folder.Report) ? runs.RouteOf(folder.Report) : null);
}
