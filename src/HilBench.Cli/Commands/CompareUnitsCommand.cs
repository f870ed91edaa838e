using System.CommandLine;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Reports;
using HilBench.Reports.Pages;

namespace HilBench.Cli.Commands;

internal sealed class CompareUnitsCommand : Subcommand
{
    private readonly Argument<string[]> sources = new("UNIT")
    {
        Description = "Two or more of: a calibration.json, a run's folder or log, or another stand's file.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> thrust = new("--thrust")
    {
        Description = "One rotor's thrust to judge at, like 500g or 5N. By default, the hover's, or half of the most that all reached.",
        HelpName = "FORCE",
    };

    private readonly Option<string> output = new("--out")
    {
        Description = "The folder to write to, or a file ending in .html. By default, a new folder in the workspace.",
        HelpName = "DIR",
    };

    private readonly Option<string> workspace = WorkspaceOption();
    private readonly Option<bool> json = JsonOption();
    private readonly PerformanceOptions performance = new();

    public CompareUnitsCommand()
        : base(
            CompareUnitsJob.Name,
            "Overlay motors or propellers, and say which needs less power for a thrust, and whether that is beyond the noise.",
            "hilbench compare-units unit-1 unit-2 --thrust 500g --out comparison",
            "hilbench compare-units two-blade.csv three-blade.csv --mass 650g --rotors 4 --battery 4S,1500mAh")
    {
        Add(sources);
        Array.ForEach<Option>([thrust, output, workspace, json], Add);
        performance.AddTo(this);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        PerformanceView view = performance.Read(arguments);
        double? thrustN = QuantityOption.Of(arguments, thrust, Dimension.Force, null, 1e-3, 1e5, "0.1 g to 100000 N") ?? view.Vehicle?.HoverThrustN;
        var reader = new UnitSources();
        var comparison = new UnitComparison([.. (arguments.GetValue(sources) ?? []).Select(RequireNoOption).SelectMany(reader.Read)], thrustN);
        string report = CompareUnitsJob.Save(
            comparison, view, new Workspace(arguments.GetRequiredValue(workspace)), arguments.GetValue(output), reader.Files);
        if (arguments.GetValue(json))
        {
            terminal.Json(RankingJson.Of(comparison, view));
        }
        else
        {
            Print(terminal, comparison, view);
        }

        foreach (Contender unit in comparison.Units)
        {
            unit.Record.Warnings.ToList().ForEach(warning => terminal.Warn($"{unit.Label}: {warning}"));
        }

        terminal.Note($"Wrote {report}");
        return comparison.Headline?.Others.Any() == true ? ExitCode.Done : ExitCode.Failed;
    }

    private static void Print(Terminal terminal, UnitComparison comparison, PerformanceView view)
    {
        terminal.Say($"Comparison of {comparison.Units.Count} units{(comparison.IsVirtual == true ? " (virtual rig)" : "")}");
        foreach (Finding finding in RankingWords.Findings(comparison, view.Thrust))
        {
            terminal.Say(finding.Text, finding.Tone);
        }

        if (comparison.Standings.Count > 0)
        {
            terminal.Table(RankingWords.Header, RankingWords.Rows(comparison, view.Thrust), RankingWords.ToneOf);
        }

        RankingWords.Limits(comparison).ToList().ForEach(sentence => terminal.Say(sentence));
        if (view.Vehicle is { } vehicle)
        {
            terminal.Say();
            terminal.Table(RankingWords.HoverHeader, RankingWords.HoverRows(comparison, vehicle));
            RankingWords.HoverNotes(comparison, vehicle, view.Thrust).ToList().ForEach(sentence => terminal.Say(sentence));
        }
    }

    // A misspelt flag reaches here as a unit, since any number of those may be given.
    private string RequireNoOption(string path) => path.StartsWith("--", StringComparison.Ordinal) && !Path.Exists(path)
        ? throw new InputException($"hilbench {Name}", $"unknown option \"{path}\". {Spelling.Suggest(path, Options.Select(option => option.Name))}")
        : path;
}
