using System.CommandLine;
using System.Text.Json.Nodes;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Flight.Comparison;
using HilBench.Flight.Programs;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Reports.Comparison;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Flights;

namespace HilBench.Cli.Commands;

internal sealed class CompareCommand : Subcommand
{
    private const int MaxSeeds = 1000, MaxTrajectories = 30;

    private readonly Argument<string> airframe = new("AIRFRAME") { Description = "The airframe file." };
    private readonly Option<string[]> methods = new("--methods", "--method")
    {
        Description = $"The allocators to fly, between commas; by default all that can serve the airframe.{MethodHelp.Lines}",
        HelpName = "M,M",
    };

    private readonly Option<string[]> trajectories = new("--trajectories", "--trajectory")
    {
        Description = "Names or CSV files, between commas. By default a set that suits the airframe, with ever faster rolls if it can tilt.",
        HelpName = "T,T",
    };

    private readonly Option<int?> seeds = new("--seeds")
    {
        Description = "Flights of each method on each trajectory, with seeds from --seed on. By default 10, and 1 on a rig.",
        HelpName = "N",
    };

    private readonly Option<string> rigFile =
        new("--rig") { Description = "Puts this rig's arms in the loop of every flight.", HelpName = "RIG" };
    private readonly Option<string[]> calibrations = new("--calibration")
    {
        Description = "A calibration record: one for all arms, or one for each. A rig needs it.",
        HelpName = "FILE",
    };

    private readonly Option<int?> threads =
        new("--threads") { Description = "By default, one for each core. The result is the same.", HelpName = "N" };
    private readonly Option<string> folder = OutOption();
    private readonly Option<string> workspace = WorkspaceOption();
    private readonly Option<bool> json = JsonOption();
    private readonly ProgramOptions programs = new();
    private readonly RigOptions rigOptions = new();

    public CompareCommand()
        : base(
            "compare",
            "Fly every allocation method on every trajectory, and report how they differ.",
            "hilbench compare benches/airframes/reference-hexa.toml",
            "hilbench compare my-airframe.toml --methods pda,bda --trajectories roll:1.2,mission.csv --seeds 5",
            "hilbench compare my-airframe.toml --methods bda --allocator \"python3 allocator.py\"",
            "hilbench compare my-airframe.toml --methods pda,bda --trajectories figure8 --rig rig.toml --calibration calibration.json")
    {
        Add(airframe);
        Array.ForEach<Option>([methods, trajectories, seeds, threads, rigFile, calibrations, folder, workspace, json], Add);
        programs.AddTo(this);
        rigOptions.AddTo(this);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        Airframe loaded = Airframe.Load(arguments.GetRequiredValue(airframe));
        string[] serving = [.. Campaign.StandardMethods(loaded).Select(method => method.Name())];
        ProgramMethod[] own = programs.All(arguments, terminal);
        var campaign = new Campaign(
            loaded,
            [.. Names(arguments, methods, serving).Select(name => (FlightMethod)MethodNames.Parse(name, methods.Name)), .. own],
            [.. Names(arguments, trajectories, Campaign.StandardTrajectories(loaded)).Select(name => Trajectory.Parse(name, trajectories.Name))])
        {
            Seeds = Whole(arguments, seeds, 1, MaxSeeds) ?? (arguments.GetValue(rigFile) is null ? 10 : 1),
            FirstSeed = Whole(arguments, rigOptions.Seed, 0, int.MaxValue - MaxSeeds) ?? 1,
            Threads = Whole(arguments, threads, 1, 512) ?? Environment.ProcessorCount,
        };
        CalibrationRecord[] records = [.. (arguments.GetValue(calibrations) ?? []).Select(CalibrationRecord.Load)];
        var destination =
            new Destination(new Workspace(arguments.GetRequiredValue(workspace)), arguments.GetValue(folder), Inputs(arguments, records, folder));
        Array.ForEach(own, program => program.Try(new FlightSetup(loaded, program, campaign.Trajectories[0])));
        return arguments.GetValue(rigFile) is { } rig
            ? FlyOnRig(rigOptions.Load(rig, arguments, terminal), campaign, records, destination, arguments, terminal)
            : Simulate(campaign, records, destination, arguments, terminal);
    }

    private ExitCode Simulate(Campaign campaign, CalibrationRecord[] records, Destination destination, ParseResult arguments, Terminal terminal)
    {
        rigOptions.RequireNoRigOptions(arguments);
        var flown = CalibratedAirframe.Simulated(campaign.Airframe, records);
        string[] warnings = [.. flown.Warnings, .. Vetting.Warnings(records, destination.Workspace)];
        campaign = campaign with { Airframe = flown.Airframe };
        campaign.RequireFlyable();
        RunFolder run = destination.Begin(Name);
        CampaignResult result = terminal.WithProgress($"Flying {campaign.FlightCount} simulated flights", progress => campaign.Run(progress));
        Conclude(result, null, [.. warnings, .. result.ProgramFailures], run, arguments, terminal);
        return result.ProgramFailures.Any() ? ExitCode.Failed : ExitCode.Done;
    }

    private ExitCode FlyOnRig(
        RigSpec rig, Campaign campaign, CalibrationRecord[] records, Destination destination, ParseResult arguments, Terminal terminal)
    {
        if (records.Length == 0)
        {
            throw new InputException(rigFile.Name, "needs the units' calibration. Run hilbench calibrate, then add --calibration FILE.");
        }

        RigFlight.RequireArms(rig, campaign.Airframe);
        using RigSession session = rigOptions.Open(rig, arguments);
        var pilot = new RigPilot(session, campaign.Airframe, FlyJob.Match(session.Bench, records, destination.Workspace));
        campaign = campaign with { Airframe = pilot.Calibrated(campaign) };
        campaign.RequireFlyable();
        double flightS = campaign.Trajectories.Average(each => each.DurationS) + GovernedArm.SpinUpS + RigSession.RestartNoticeS;
        string what = $"fly {campaign.FlightCount} flights, starting again by itself for about {campaign.FlightCount * flightS / 60:F0} min";
        using JobConsole console = rigOptions.Confirm(session, what, arguments, terminal);

        RunFolder run = destination.Begin(Name);
        Conclude(pilot.Run(campaign, run), session.Bench.IsVirtual, pilot.Warnings, run, arguments, terminal);
        return console.Finish(pilot.IsInconclusive ? ExitCode.Failed : ExitCode.Done);
    }

    private void Conclude(
        CampaignResult result, bool? rigIsVirtual, IEnumerable<string> warnings, RunFolder run, ParseResult arguments, Terminal terminal)
    {
        JsonObject document = result.ToJson();
        document["rig"] = rigIsVirtual is not null;
        document["virtual"] = rigIsVirtual ?? true;
        document["warnings"] = new JsonArray([.. warnings.Select(warning => JsonValue.Create(warning))]);
        ReportPage page = ComparisonReport.Build(result, rigIsVirtual is null ? Provenance.Simulation : Provenance.OfRig(rigIsVirtual));
        if (arguments.GetValue(json))
        {
            terminal.Json(document);
        }
        else if (result.Cells.Count > 0)
        {
            terminal.Say("Flights completed:");
            terminal.Table(result.Header, result.Rows(cell => cell.Score), ComparisonReport.ToneOfScore);
            terminal.Say();
            page.Findings.ToList().ForEach(finding => terminal.Say(finding.Text, finding.Tone));
        }

        foreach (string warning in warnings)
        {
            terminal.Warn(warning);
            page.Find(warning, Tone.Warning);
        }

        page.Save(run.Report);
        OutputFile.WriteText(run.Comparison, document.ToJsonString());
        terminal.Note($"Report: {run.Report}");
    }

    private static IReadOnlyList<string> Names(ParseResult arguments, Option<string[]> option, IReadOnlyList<string> standard)
    {
        string[] given = arguments.GetValue(option) ?? [];
        string[] names = [.. given.SelectMany(list => File.Exists(list) ? [list] : list.Split(',', StringSplitOptions.TrimEntries)).Distinct()];
        return names.Length == 0 ? standard
            : names.Length <= MaxTrajectories ? names
            : throw new InputException(option.Name, $"lists {names.Length} names. Give at most {MaxTrajectories}.");
    }

    private static int? Whole(ParseResult arguments, Option<int?> option, int min, int max) => arguments.GetValue(option) switch
    {
        int value when value < min || value > max =>
            throw new InputException(option.Name, $"{value} is out of range. Use a whole number from {min} to {max}."),
        var value => value,
    };
}
