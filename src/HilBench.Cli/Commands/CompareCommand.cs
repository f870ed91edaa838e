using System.CommandLine;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Flight.Comparison;
using HilBench.Lab;
using HilBench.Reports.Comparison;
using HilBench.Reports.Pages;

namespace HilBench.Cli.Commands;

internal sealed class CompareCommand : Subcommand
{
    private const int MaxSeeds = 1000, MaxTrajectories = 30;

    private readonly Argument<string> airframe = new("AIRFRAME") { Description = "The airframe file." };
    private readonly Option<string[]> methods = new("--methods", "--method")
    {
        Description = $"The methods to fly, between commas. By default: {string.Join(',', MethodNames.All)}.",
        HelpName = "M,M",
    };

    private readonly Option<string[]> trajectories = new("--trajectories", "--trajectory")
    {
        Description = "Names or CSV files, between commas. By default, the paper's experiments and some faster rolls.",
        HelpName = "T,T",
    };

    private readonly Option<int?> seeds = new("--seeds") { Description = "Flights of each method on each trajectory. By default, 10.", HelpName = "N" };
    private readonly Option<int?> seed = new("--seed") { Description = "The first of the seeds. By default, 1.", HelpName = "N" };
    private readonly Option<int?> threads = new("--threads") { Description = "By default, one for each core. The result is the same.", HelpName = "N" };
    private readonly Option<string> folder = OutOption();
    private readonly Option<bool> json = JsonOption();

    public CompareCommand()
        : base(
            "compare",
            "Flies every allocation method on every trajectory, and reports how they differ.",
            "hilbench compare benches/airframes/reference-hexa.toml",
            "hilbench compare my-airframe.toml --methods pda,bda --trajectories roll:1.2,mission.csv --seeds 5")
    {
        Add(airframe);
        Array.ForEach<Option>([methods, trajectories, seeds, seed, threads, folder, json], Add);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        var campaign = new Campaign(
            Airframe.Load(arguments.GetRequiredValue(airframe)),
            [.. Names(arguments, methods, MethodNames.All).Select(name => MethodNames.Parse(name, methods.Name))],
            [.. Names(arguments, trajectories, Campaign.StandardTrajectories).Select(name => Trajectory.Parse(name, trajectories.Name))])
        {
            Seeds = Whole(arguments, seeds, 1, MaxSeeds) ?? 10,
            FirstSeed = Whole(arguments, seed, 0, int.MaxValue - MaxSeeds) ?? 1,
            Threads = Whole(arguments, threads, 1, 512) ?? Environment.ProcessorCount,
        };
        var run = RunFolder.Create(arguments.GetValue(folder), "compare");
        int flights = campaign.Methods.Count * campaign.Trajectories.Count * campaign.Seeds;
        CampaignResult result = terminal.WithProgress($"Flying {flights} simulated flights", campaign.Run);

        ReportPage page = ComparisonReport.Build(result);
        page.Save(run.Report);
        OutputFile.WriteText(run.File("comparison.json"), result.ToJson().ToJsonString());
        if (arguments.GetValue(json))
        {
            terminal.Json(result.ToJson());
        }
        else
        {
            terminal.Say("Flights completed:");
            terminal.Table(result.Header, result.Rows(cell => cell.Score), ComparisonReport.ToneOfScore);
            terminal.Say();
            page.Findings.ToList().ForEach(finding => terminal.Say(finding.Text, finding.Tone));
        }

        terminal.Note($"Report: {run.Report}");
        return ExitCode.Done;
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
