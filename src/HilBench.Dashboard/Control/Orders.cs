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
using HilBench.Logs.RunLogs;
using HilBench.Reports.Checks;
using HilBench.Reports.Flights;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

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
            Job job = OnlyTurn(order);
            (RunSummary summary, RunLog log) =
                job.Run(bench, drive, job.Folder.Log, new Dictionary<string, string> { [InfoKeys.Job] = order.Name });
            station.Conclude(summary);
            RunPages.SaveAfter(summary, () => RunPages.Of([log]).Save(job.Folder.Report));
            return Ended(summary.Stopped ? "Manual drive was stopped." : "Manual drive is over.", Tone.Plain, job.Folder);
        }

        return new Order(ManualDrive.Name, $"Driving {(arms is [int one] ? bench.Rig.Arms[one].Name : "all units")} by hand", Work)
        {
            Manual = drive,
        };
    }

    /// <summary>Takes the units in turn, up to the first safety stop. It offers the report of the one that fared worst.</summary>
    public Order Calibrate(string? planName, string? unit)
    {
        Plan plan = ChoosePlan(planName ?? CalibrateJob.Name);
        IReadOnlyList<int> arms = bench.Rig.ChooseArms(unit);
        return new Order(CalibrateJob.Name, $"Calibrating {bench.Rig.Arms[arms[0]].Name}", order =>
        {
            var top = RunFolder.Create(null, order.Name, options.Workspace);
            var outcomes = new List<Outcome>();
            foreach (int arm in arms.TakeWhile(_ => bench.Supervisor.Trip is null))
            {
                string name = bench.Rig.Arms[arm].Name;
                RunFolder folder = arms.Count > 1 ? RunFolder.Create(top.File(UserText.FileName(name)), order.Name) : top;
                CalibrateResult result =
                    CalibrateJob.Run(bench, arm, plan, Turn(order, $"Calibrating {name}", folder, outcomes.Count, arms.Count));
                station.Conclude(result.Summary);
                int warnings = result.Fit?.Record.Warnings.Count ?? 0;
                outcomes.Add(result.Summary.Stopped ? Ended($"The calibration of {name} was stopped.", Tone.Bad, folder)
                    : warnings > 0 ? Ended($"{name} is calibrated, with {warnings} {(warnings == 1 ? "warning" : "warnings")}.", Tone.Warning, folder)
                    : Ended($"{name} is calibrated.", Tone.Good, folder));
            }

            return outcomes.MaxBy(outcome => outcome.Tone) is { } worst
                ? worst with { Text = string.Join(' ', outcomes.Select(each => each.Text)) }
                : null;
        });
    }

    public Order Check(string? planName, string? unit)
    {
        var workspace = new Workspace(options.Workspace);
        IReadOnlyList<(int Arm, Baseline Baseline)> units = Baselines.Match(bench.Rig, bench.Rig.ChooseArms(unit), options.Baselines, workspace);
        var request = new CheckRequest(bench.Rig, ChoosePlan(planName ?? CheckSettings.ShippedPlan), units, workspace);
        CheckJob.RequireFitting(request, bench.IsVirtual);
        return new Order(CheckJob.Name, $"Checking {bench.Rig.Arms[units[0].Arm].Name}", order =>
        {
            var check = new CheckJob(request, bench.IsVirtual) { Ended = (summary, _) => station.Conclude(summary) };
            CheckOutcome outcome =
                check.Run(bench, (label, folder, work) => work(Turn(order, label, folder, check.Folders.Count - 1, units.Count)));
            Finding headline = CheckWords.Headline(outcome);
            string? worst = outcome.Units.FirstOrDefault(each => each.Verdict == outcome.Verdict)?.Name;
            return Ended(headline.Text, headline.Tone, check.Folders.FirstOrDefault(each => each.Unit == worst, check.Folders[^1]).Folder);
        });
    }

    public Order Fly(string? method, string? trajectory)
    {
        var setup = new FlightSetup(
            options.Airframe, MethodNames.Parse(method ?? MethodNames.Default, "method"), ChooseTrajectory(trajectory ?? "figure8"));
        var flight = new RigFlight(bench, setup, FlyJob.Match(bench, [.. bench.Rig.Arms.Select(RequireCalibration).Distinct()]));
        Outcome Work(Order order)
        {
            Job job = OnlyTurn(order);
            FlightOutcome flown = FlyJob.Run(bench, flight, job);
            if (flown.Run is { } summary)
            {
                station.Conclude(summary);
            }

            return Ended(flown.Headline, FlightReport.ToneOf(flown.Verdict), job.Folder);
        }

        return new Order(FlyJob.Name, $"Flying {setup.Trajectory.Name} under {setup.Method.Name()}", Work)
        {
            Flight = new FlightSamples(flight),
        };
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

    private Job OnlyTurn(Order order) => Turn(order, order.Label, RunFolder.Create(null, order.Name, options.Workspace), done: 0, count: 1);

    /// <summary>Begins one of an order's runs.</summary>
    private Job Turn(Order order, string label, RunFolder folder, int done, int count)
    {
        order.Label = count > 1 ? $"{label} ({done + 1} of {count})" : label;
        events.Add(order.Label);
        return new Job(folder)
        {
            Cancellation = order.Cancellation,
            Progress = share => order.Progress = (done + share) / count,
            Events = events.Add,
        };
    }

    private Outcome Ended(string text, Tone tone, RunFolder folder) =>
        new(text, tone, File.Exists(folder.Report) ? runs.RouteOf(folder.Report) : null);
}
