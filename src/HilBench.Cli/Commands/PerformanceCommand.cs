using System.CommandLine;
using System.Text.Json.Nodes;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Reports;

namespace HilBench.Cli.Commands;

internal sealed class PerformanceCommand : Subcommand
{
    private readonly Argument<string> source = new("UNIT") { Description = "A calibration.json, a run's folder or log, or another stand's file." };
    private readonly PerformanceOptions performance = new();
    private readonly Option<bool> json = JsonOption();

    public PerformanceCommand()
        : base(
            "performance",
            "Print a unit's table of thrust, power and g/W, and estimate a vehicle's hover and flight time.",
            "hilbench performance unit-1",
            "hilbench performance steps.csv --mass 650g --rotors 4 --battery 4S,1500mAh")
    {
        Add(source);
        Add(json);
        performance.AddTo(this);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        PerformanceView view = performance.Read(arguments);
        IReadOnlyList<ComparedRecord> units = new UnitSources().Read(arguments.GetRequiredValue(source));
        foreach ((string place, CalibrationRecord record) in units)
        {
            record.RequirePoints(place);
            record.Warnings.ToList().ForEach(terminal.Warn);
        }

        if (arguments.GetValue(json))
        {
            JsonNode[] records = [.. units.Select(unit => PerformanceSummary.ToJson(unit.Record, view))];
            terminal.Json(records is [var only] ? only : new JsonObject { ["units"] = new JsonArray(records) });
        }
        else
        {
            units.ToList().ForEach(unit => Print(terminal, unit.Record, view));
        }

        return units.All(unit => view.Hover(unit.Record) is null or { CanHover: true, Cases.Count: > 0 }) ? ExitCode.Done : ExitCode.Failed;
    }

    private static void Print(Terminal terminal, CalibrationRecord record, PerformanceView view)
    {
        (string[] header, string[][] rows) = PerformanceWords.Table(record, view.Thrust, PerformancePoint.MaxStored);
        terminal.Say($"Performance of {record.UnitName}{(record.IsVirtual == true ? " (virtual rig)" : "")}");
        terminal.Table(header, rows);
        terminal.Say(PerformanceWords.Legend(record, rows.Length));
        PerformanceSummary.Print(terminal, record, view);
    }
}
