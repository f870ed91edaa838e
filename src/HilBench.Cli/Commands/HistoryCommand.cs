using System.CommandLine;
using HilBench.Files;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Reports.Checks;
using HilBench.Verdicts.Checks;

namespace HilBench.Cli.Commands;

internal sealed class HistoryCommand : Subcommand
{
    private readonly Argument<string> unit = new("UNIT")
    {
        Description = "A unit's name. By default, every unit.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> workspace = WorkspaceOption();
    private readonly Option<int?> last = new("--last") { Description = "Lists only each unit's latest runs in the table.", HelpName = "N" };
    private readonly Option<string> output = new("--out")
    {
        Description = "The folder to write history.html to. By default, the workspace.",
        HelpName = "DIR",
    };

    private readonly Option<bool> json = JsonOption();

    public HistoryCommand()
        : base("history", "List each unit's checks and calibrations, and plot their drift.", "hilbench history",
            "hilbench history front-left --last 10")
    {
        Add(unit);
        Array.ForEach<Option>([workspace, last, output, json], Add);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        var kept = new Workspace(arguments.GetRequiredValue(workspace));
        int rows = arguments.GetValue(last) ?? int.MaxValue;
        if (rows < 1)
        {
            throw new InputException(last.Name, "must be 1 or more. Leave it out to list every run.");
        }

        bool unused = kept.Path == RunFolder.DefaultWorkspace && !Path.Exists(kept.Path) && arguments.GetValue(unit) is null;
        History history = unused ? new History([], [])
            : Directory.Exists(kept.Path) ? History.Read(kept, arguments.GetValue(unit))
            : throw new InputException(kept.Path, "no such folder. Give --workspace the folder that check wrote to.");
        string[] damaged = [.. history.Damaged.Select(each => each.Problem)];
        if (arguments.GetValue(json))
        {
            terminal.Json(history.ToJson());
        }
        else
        {
            Print(terminal, history.Units, rows);
        }

        Array.ForEach(damaged, terminal.Warn);
        if (history.Units.Count == 0)
        {
            terminal.Note($"There are no runs in {kept.Path} yet. hilbench calibrate and hilbench check put them there.");
            return ExitCode.Done;
        }

        string page = new Workspace(arguments.GetValue(output) ?? kept.Path).HistoryPage;
        try
        {
            OutputKind.Page.RequireWritable(page, []);
            HistoryReport.Of(history.Units, damaged).Save(page);
            terminal.Note($"Drift plots: {page}");
        }
        catch (InputException error) when (arguments.GetValue(output) is null)
        {
            // Somebody else's workspace can still be listed.
            terminal.Warn($"{error.Message} --out names another.");
        }

        return ExitCode.Done;
    }

    private static void Print(Terminal terminal, IReadOnlyList<UnitHistory> units, int rows)
    {
        foreach (UnitHistory each in units)
        {
            terminal.Say(HistoryReport.Title(each));
            terminal.Table(HistoryReport.TableHeader, HistoryReport.Rows(each, rows), CheckWords.ToneOf);
            terminal.Say();
        }
    }
}
