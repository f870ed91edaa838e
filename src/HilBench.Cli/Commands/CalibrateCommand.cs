using System.CommandLine;
using System.Text.Json.Nodes;
using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Lab;

namespace HilBench.Cli.Commands;

internal sealed class CalibrateCommand : Subcommand
{
    private readonly Argument<string> rigFile = RigOptions.RigArgument();
    private readonly Option<string> planFile =
        new("--plan") { Description = "The plan file. By default, the one that init writes.", HelpName = "FILE" };
    private readonly Option<string> unit =
        new("--unit") { Description = "One unit, by name or number. By default, each in turn.", HelpName = "NAME" };
    private readonly Option<string> output = OutOption();
    private readonly Option<bool> json = JsonOption();
    private readonly RigOptions rigOptions = new();

    public CalibrateCommand()
        : base("calibrate", "Run a plan on a rig and fit it: writes the run log, calibration.json and report.html.",
            "hilbench calibrate rig.toml --out unit-1")
    {
        Add(rigFile);
        Array.ForEach<Option>([planFile, unit, output, json], Add);
        rigOptions.AddTo(this);
    }

    /// <summary>Calibrates the arms in turn, up to the first safety stop. With <paramref name="subfolders"/>, each gets a folder of its name.</summary>
    public static List<(CalibrateResult Result, RunFolder Folder)> CalibrateEach(
        TestBench bench, IReadOnlyList<int> arms, Plan plan, RunFolder top, bool subfolders, JobConsole console)
    {
        var done = new List<(CalibrateResult Result, RunFolder Folder)>();
        foreach (int arm in arms.TakeWhile(_ => done.TrueForAll(each => !each.Result.Summary.Stopped)))
        {
            string name = bench.Rig.Arms[arm].Name;
            RunFolder folder = subfolders ? RunFolder.Create(top.File(UserText.FileName(name)), CalibrateJob.Name) : top;
            done.Add((console.Run($"Calibrating {name}", folder, job => CalibrateJob.Run(bench, arm, plan, job)), folder));
            console.Conclude(done[^1].Result.Summary, folder);
        }

        return done;
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        RigSpec rig = rigOptions.Load(arguments.GetRequiredValue(rigFile), arguments);
        Plan plan = arguments.GetValue(planFile) is { } path ? PlanFile.Load(path) : PlanFile.Shipped("calibrate");
        IReadOnlyList<int> arms = rig.ChooseArms(arguments.GetValue(unit));
        using TestBench bench = rigOptions.Connect(rig, arguments);
        rigOptions.ConfirmArming(bench, $"run {plan.Name} for about {plan.DurationS * arms.Count:F0} s", arguments, terminal);

        using var console = new JobConsole(terminal);
        List<(CalibrateResult Result, RunFolder Folder)> done =
            CalibrateEach(bench, arms, plan, RunFolder.Create(arguments.GetValue(output), CalibrateJob.Name), arms.Count > 1, console);
        if (arguments.GetValue(json))
        {
            JsonNode[] records = [.. done.Select(each => ToJson(each.Result))];
            terminal.Json(arms.Count == 1 ? records[0] : new JsonObject { ["units"] = new JsonArray(records) });
        }

        foreach ((CalibrateResult result, RunFolder folder) in done)
        {
            if (!arguments.GetValue(json) && !result.Summary.Stopped && result.Fit is { } fit)
            {
                CalibrationSummary.Print(terminal, fit.Record);
            }

            JobConsole.NameReport(terminal, folder);
        }

        return done[^1].Result.Summary.Stopped ? ExitCode.Stopped : ExitCode.Done;
    }

    private static JsonObject ToJson(CalibrateResult result) => result.Fit?.Record.ToJson() ?? new JsonObject { ["run"] = result.Summary.ToJson() };
}
