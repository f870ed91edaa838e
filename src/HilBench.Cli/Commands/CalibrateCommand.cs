using System.CommandLine;
using System.Text.Json.Nodes;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Reports;
using HilBench.Verdicts.Checks;

namespace HilBench.Cli.Commands;

internal sealed class CalibrateCommand : Subcommand
{
    private readonly Argument<string> rigFile = RigOptions.RigArgument();
    private readonly Option<string> planFile =
        new("--plan") { Description = "The plan file. By default, the one that init writes.", HelpName = "FILE" };
    private readonly Option<string> unit =
        new("--unit") { Description = "One unit, by name or number. By default, each in turn.", HelpName = "NAME" };
    private readonly Option<string> output = OutOption();
    private readonly Option<string> workspace = WorkspaceOption();
    private readonly AirOptions air = new();
    private readonly PerformanceOptions performance = new();
    private readonly Option<bool> json = JsonOption();
    private readonly RigOptions rigOptions = new();

    public CalibrateCommand()
        : base("calibrate", "Run a plan on a rig and fit it: writes the run log, calibration.json and report.html.",
            "hilbench calibrate rig.toml --out unit-1", "hilbench calibrate rig.toml --temperature 21C --pressure 985hPa")
    {
        Add(rigFile);
        Array.ForEach<Option>([planFile, unit, output, workspace, json], Add);
        air.AddTo(this);
        performance.AddTo(this);
        rigOptions.AddTo(this);
    }

    /// <summary>Makes calibrations known to the workspace, wherever they were written.</summary>
    public static void Enlist(IEnumerable<CalibrateResult> results, Workspace workspace, Terminal terminal)
    {
        foreach (string warning in results.Select(result => workspace.Enlist(result.Folder, CalibrateJob.Name)).OfType<string>())
        {
            terminal.Warn(warning);
        }
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        RigSpec rig = rigOptions.Load(arguments.GetRequiredValue(rigFile), arguments, terminal);
        Plan plan = arguments.GetValue(planFile) is { } path ? PlanFile.Load(path) : PlanFile.Shipped("calibrate");
        IReadOnlyList<int> arms = rig.ChooseArms(arguments.GetValue(unit));
        plan.Require(rig, arms);
        string[] inputs = [.. Inputs(arguments, [], output), .. plan.Inputs];
        var destination =
            new Destination(new Workspace(arguments.GetRequiredValue(workspace)), arguments.GetValue(output), inputs);
        double? airKgM3 = air.Read(arguments);
        PerformanceView view = performance.Read(arguments);
        using RigSession session = rigOptions.Open(rig, arguments);
        session.Air.Give(airKgM3);
        using JobConsole console = rigOptions.Confirm(session, $"run {plan.Name} for about {plan.DurationS * arms.Count:F0} s", arguments, terminal);

        List<CalibrateResult> done = CalibrateJob.Run(session, arms, plan, destination.Begin(CalibrateJob.Name), view: view);
        Enlist(done, destination.Workspace, terminal);
        ExitCode exit = console.Finish(ExitCode.Done);
        if (arguments.GetValue(json))
        {
            JsonNode[] records = [.. done.Select(result => ToJson(result, view))];
            terminal.Json(arms.Count == 1 ? records[0] : new JsonObject { ["units"] = new JsonArray(records) });
        }

        foreach (CalibrateResult result in done)
        {
            if (!arguments.GetValue(json) && !result.Summary.Stopped && result.Fit is { } fit)
            {
                CalibrationSummary.Print(terminal, fit.Record, view);
                Resolution.Warnings(fit.Record, CheckSettings.Default.Limits).ToList().ForEach(sentence => terminal.Say(sentence));
            }

            JobConsole.NameReport(terminal, result.Folder);
        }

        return exit;
    }

    private static JsonObject ToJson(CalibrateResult result, PerformanceView view)
    {
        JsonNode run = result.Summary.ToJson();
        JsonObject json = result.Fit is { } fit ? PerformanceSummary.ToJson(fit.Record, view) : new JsonObject { ["run"] = run };
        json["consumption"] = run["consumption"]?.DeepClone();
        return json;
    }
}
