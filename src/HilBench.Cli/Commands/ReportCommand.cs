using System.CommandLine;
using HilBench.Files;
using HilBench.Lab;
using HilBench.Logs.RunLogs;

namespace HilBench.Cli.Commands;

internal sealed class ReportCommand : Subcommand
{
    private readonly Argument<string> run = new("RUN") { Description = "A run's folder, or its log." };
    private readonly Option<string> output = new("--out") { Description = "The folder to write to. By default, the run's own.", HelpName = "DIR" };
    private readonly PerformanceOptions performance = new();

    public ReportCommand()
        : base("report", "Make a run's report again, from its logs.", "hilbench report unit-1")
    {
        Add(run);
        Add(output);
        performance.AddTo(this);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(run);
        var own = new RunFolder(Directory.Exists(path) ? path : Path.GetDirectoryName(path) ?? ".");
        string[] files = Directory.Exists(path) ? [.. new[] { own.Log, own.FlightLog }.Where(File.Exists)] : [path];
        RunLog[] logs = [.. files.Select(RunLog.Read)];
        if (logs.All(log => log.Tables.All(table => table.Count == 0) && log.Events.Count == 0))
        {
            throw new InputException(path, "holds no run log with anything in it. Name the folder that calibrate, fly or check wrote.");
        }

        RunFolder folder = arguments.GetValue(output) is { } chosen ? new RunFolder(chosen) : own;
        OutputKind.Page.RequireWritable(folder.Report, files);
        bool isOfThatRun = FilePath.AreSame(path, folder.Path) || files.Any(file => FilePath.AreSame(file, folder.Log));
        if (!isOfThatRun && folder.HoldsResults && File.Exists(folder.Report))
        {
            throw new InputException(folder.Report, "is the report of another run, so nothing was written to it. Give --out another folder.");
        }

        RunPages.Of(logs, performance.Read(arguments)).Save(folder.Report);
        terminal.Say(folder.Report);
        return ExitCode.Done;
    }
}
