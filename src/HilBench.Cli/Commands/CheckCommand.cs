using System.CommandLine;
using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Reports.Checks;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Checks;

namespace HilBench.Cli.Commands;

internal sealed class CheckCommand : Subcommand
{
    private readonly Argument<string> rigFile = RigOptions.RigArgument();
    private readonly Option<string[]> baselines = new("--baseline")
    {
        Description = "A calibration record or its folder; may be repeated for several units. By default, each unit's baseline in the workspace.",
        HelpName = "FILE",
    };

    private readonly Option<string> planFile = new("--plan")
    {
        Description = "The plan, with its limits. By default, the one that init writes.",
        HelpName = "FILE",
    };

    private readonly Option<string> unit = new("--unit")
    {
        Description = "One unit, by name or number. By default, each in turn.",
        HelpName = "NAME",
    };

    private readonly Option<string[]> skip = new("--skip")
    {
        Description = "Switches off measurements that this rig cannot make.",
        HelpName = "NAME,...",
    };

    private readonly Option<string> density = new("--air-density")
    {
        Description = "Today's, in kg/m3, in place of the rig file's.",
        HelpName = "RHO",
    };

    private readonly Option<string> airframeFile = new("--airframe")
    {
        Description = "Also flies this airframe in simulation, with today's units.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> trajectories = new("--trajectory")
    {
        Description = "A trajectory of the airframe's mission, as for fly; may be repeated. By default, the plan's.",
        HelpName = "T",
    };

    private readonly Option<string> method = MethodOption();
    private readonly Option<bool> fly = new("--fly")
    {
        Description = "Ends with a short flight of the airframe in the loop, if all else has passed.",
    };

    private readonly Option<string> junit = new("--junit") { Description = "Writes the result as JUnit XML.", HelpName = "FILE" };
    private readonly Option<string> output = new("--out") { Description = "Also copies the run's files to this folder.", HelpName = "DIR" };
    private readonly Option<string> workspace = WorkspaceOption();
    private readonly Option<bool> json = JsonOption();
    private readonly RigOptions rigOptions = new();

    public CheckCommand()
        : base(
            "check",
            "Check a rig's units against their baselines before flight: a verdict, and the likely cause.",
            "hilbench check rig.toml --baseline unit-1/calibration.json",
            "hilbench check rig.toml --airframe airframe.toml --trajectory figure8 --junit check.xml --arm")
    {
        Add(rigFile);
        Array.ForEach<Option>(
            [baselines, planFile, unit, skip, density, airframeFile, trajectories, method, fly, junit, output, workspace, json], Add);
        rigOptions.AddTo(this);
    }

    public static Option<string> WorkspaceOption() => new("--workspace")
    {
        Description = "The folder that keeps each unit's checks and its baseline.",
        DefaultValueFactory = _ => RunFolder.DefaultWorkspace,
        HelpName = "DIR",
    };

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        CheckRequest request = Request(arguments);
        RunFolder? copy = arguments.GetValue(output) is { } chosen ? RunFolder.Create(chosen, CheckJob.Name) : null;
        CheckJob job = Check(request, arguments, terminal);
        if (arguments.GetValue(json))
        {
            terminal.Json(job.Outcome.ToJson());
        }
        else
        {
            Print(terminal, job.Outcome);
        }

        foreach (string report in job.Folders.Select(each => each.Folder.Report).Where(File.Exists))
        {
            terminal.Note($"Report: {report}");
        }

        if (copy is not null)
        {
            job.CopyTo(copy);
        }

        return job.Outcome.Verdict switch { Verdict.Pass => ExitCode.Done, Verdict.Aborted => ExitCode.Stopped, _ => ExitCode.Failed };
    }

    private static void Print(Terminal terminal, CheckOutcome outcome)
    {
        foreach (UnitVerdict each in outcome.Units.Where(each => each.Stop is null))
        {
            terminal.Say($"{each.Name}, in {each.RigTimeS:F0} s of rig time");
            terminal.Table(CheckWords.TableHeader, outcome.ItemsOf(each).Select(CheckWords.Row), CheckWords.ToneOf);
            terminal.Say($"{string.Join('\n', CheckWords.Notes(outcome, each))}\n");
        }

        if (outcome.Mission is { Trajectories.Count: > 0 } mission)
        {
            terminal.Table(CheckWords.MissionHeader, mission.Trajectories.Select(CheckWords.Row), CheckWords.ToneOf);
            terminal.Say();
        }

        foreach (Finding finding in CheckWords.Findings(outcome).Append(CheckWords.Headline(outcome)))
        {
            terminal.Say(finding.Text, finding.Tone);
        }
    }

    private CheckRequest Request(ParseResult arguments)
    {
        RigSpec rig = rigOptions.Load(arguments.GetRequiredValue(rigFile), arguments);
        double? air = QuantityOption.Of(arguments, density, Dimension.Density, "kg/m3", 0.4, 1.6, "0.4 to 1.6 kg/m3");
        rig = rig with { TodaysAirKgM3 = air };
        Plan plan = arguments.GetValue(planFile) is { } path ? PlanFile.Load(path) : PlanFile.Shipped(CheckSettings.ShippedPlan);
        CheckSettings settings = CheckSettings.Of(
            plan.Check, [.. (arguments.GetValue(skip) ?? []).SelectMany(names => names.Split(',', StringSplitOptions.TrimEntries))]);
        var kept = new Workspace(arguments.GetRequiredValue(workspace));
        Baseline[] given = [.. (arguments.GetValue(baselines) ?? []).SelectMany(Baselines.Load)];
        var request = new CheckRequest(rig, plan, Baselines.Match(rig, rig.ChooseArms(arguments.GetValue(unit)), given, kept), kept)
        {
            Settings = settings,
            JUnitPath = arguments.GetValue(junit),
        };
        string[] mission = arguments.GetValue(trajectories) ?? [];
        return arguments.GetValue(airframeFile) is { } airframe
            ? request.WithMission(Airframe.Load(airframe), arguments.GetRequiredValue(method), mission, arguments.GetValue(fly))
            : mission.Length > 0 || arguments.GetValue(fly) || arguments.GetResult(method) is { Implicit: false }
                ? throw new InputException(
                    "hilbench check", "--trajectory, --method and --fly act on an airframe. Add --airframe, or leave them out.")
                : request;
    }

    private CheckJob Check(CheckRequest request, ParseResult arguments, Terminal terminal)
    {
        TestBench connected;
        try
        {
            connected = rigOptions.Connect(request.Rig, arguments);
        }
        catch (DeviceException error)
        {
            terminal.Note(error.Message, Tone.Bad);
            CheckJob.RequireFitting(request, request.Rig.Virtual is not null);
            var unreached = new CheckJob(request, request.Rig.Virtual is not null);
            unreached.Abort(error.Message);
            return unreached;
        }

        using TestBench bench = connected;
        CheckJob.RequireFitting(request, bench.IsVirtual);
        string flight = request.Flight is { } trajectory ? $", and then fly {trajectory.Name}" : "";
        rigOptions.ConfirmArming(
            bench, $"run {request.Plan.Name} for about {request.Plan.DurationS * request.Units.Count:F0} s{flight}", arguments, terminal);

        using var console = new JobConsole(terminal);
        var job = new CheckJob(request, bench.IsVirtual) { Ended = console.Conclude };
        job.Run(bench, (label, folder, work) => console.Run(label, folder, each =>
        {
            work(each);
            return true;
        }));
        return job;
    }
}
