using System.CommandLine;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Flight.Programs;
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
    private readonly ProgramOptions programs = new();
    private readonly AirOptions air = new();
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
            [baselines, planFile, unit, skip, airframeFile, trajectories, method, fly, junit, output, workspace, json], Add);
        programs.AddTo(this);
        air.AddTo(this);
        rigOptions.AddTo(this);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        CheckRequest request = Request(arguments, terminal);
        string[] inputs = Inputs(arguments, request.Units.Select(each => each.Baseline.Record), output, junit);
        if (request.JUnitPath is { } path)
        {
            OutputKind.JUnit.RequireWritable(path, inputs);
        }

        RunFolder? copy = new Destination(request.Workspace, arguments.GetValue(output), inputs).Chosen;
        CheckJob job = Check(request, copy, arguments, terminal);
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

        if (outcome.Mission is { Ranking: { Count: > 0 } ranking })
        {
            terminal.Table(CheckWords.RankingHeader, ranking.Select(CheckWords.Row));
            terminal.Say();
        }

        foreach (Finding finding in CheckWords.Findings(outcome).Append(CheckWords.Headline(outcome)))
        {
            terminal.Say(finding.Text, finding.Tone);
        }
    }

    private CheckRequest Request(ParseResult arguments, Terminal terminal)
    {
        RigSpec rig = rigOptions.Load(arguments.GetRequiredValue(rigFile), arguments, terminal);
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
        FlightMethod chosen = programs.Choose(arguments, method, terminal);
        if (arguments.GetValue(airframeFile) is not { } airframe)
        {
            bool needsAirframe =
                mission.Length > 0 || arguments.GetValue(fly) || arguments.GetResult(method) is { Implicit: false } || chosen is ProgramMethod;
            return needsAirframe
                ? throw new InputException(
                    "hilbench check", "--trajectory, --method, --allocator and --fly act on an airframe. Add --airframe, or leave them out.")
                : request;
        }

        request = request.WithMission(Airframe.Load(airframe), chosen, mission, arguments.GetValue(fly));
        if (request.Mission is ({ Method: ProgramMethod program } planned, Airframe believed))
        {
            program.Try(new FlightSetup(believed, program, planned.Trajectories[0]));
        }

        return request;
    }

    // The folder for the copy is cleared before arming, so that a check which is killed leaves no earlier pass in it.
    private CheckJob Check(CheckRequest request, RunFolder? copy, ParseResult arguments, Terminal terminal)
    {
        double? airKgM3 = air.Read(arguments);
        RigSession connected;
        try
        {
            connected = rigOptions.Open(request.Rig, arguments);
        }
        catch (DeviceException error)
        {
            terminal.Note(error.Message, Tone.Bad);
            CheckJob.Vet(request, request.Rig.Virtual is not null);
            copy?.TakeOver();
            var unreached = new CheckJob(request, request.Rig.Virtual is not null);
            unreached.Abort(error.Message);
            return unreached;
        }

        using RigSession session = connected;
        session.Air.Give(airKgM3);
        CheckJob.Vet(request, session.Bench.IsVirtual);
        string flight = request.Flight is { } trajectory ? $", and then fly {trajectory.Name}" : "";
        using JobConsole console = rigOptions.Confirm(
            session, $"run {request.Plan.Name} for about {request.Plan.DurationS * request.Units.Count:F0} s{flight}", arguments, terminal);

        copy?.TakeOver();
        var job = new CheckJob(request, session.Bench.IsVirtual);
        job.Run(session);
        if (job.Outcome.Verdict == Verdict.Aborted)
        {
            console.Finish(ExitCode.Stopped);
        }

        return job;
    }
}
