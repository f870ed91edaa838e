using System.CommandLine;
using System.Text.Json.Nodes;
using HilBench.Lab.Checks;
using HilBench.Verdicts.Checks;

namespace HilBench.Cli.Commands;

internal sealed class BaselineCommand : Subcommand
{
    private readonly Argument<string> run = new("RUN") { Description = "The folder of a calibration or of a check, or a calibration record." };
    private readonly Option<string> workspace = WorkspaceOption();
    private readonly Option<bool> force = new("--force")
    {
        Description = "Accepts a check that did not pass, a stopped run, or a virtual run over a real one.",
    };

    private readonly Option<bool> json = JsonOption();

    public BaselineCommand()
        : base("baseline", "Make a run the baseline that check holds its unit against. The one before is kept.", "hilbench baseline unit-1")
    {
        Add(run);
        Array.ForEach<Option>([workspace, force, json], Add);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        IReadOnlyList<Baseline> adopted =
            Baselines.Adopt(arguments.GetRequiredValue(run), new Workspace(arguments.GetRequiredValue(workspace)), arguments.GetValue(force));
        if (arguments.GetValue(json))
        {
            terminal.Json(new JsonObject
            {
                ["baselines"] = new JsonArray(
                    [.. adopted.Select(each => new JsonObject { ["unit_name"] = each.Record.UnitName, ["file"] = each.Place })]),
            });
        }

        foreach (Baseline each in adopted)
        {
            if (!arguments.GetValue(json))
            {
                terminal.Say(
                    $"The baseline of {each.Record.UnitName}{(each.Record.IsVirtual == true ? " (virtual rig)" : "")} is now {each.Place}");
            }

            foreach (string warning in Resolution.Warnings(each.Record, CheckSettings.Default.Limits))
            {
                terminal.Warn(warning);
            }
        }

        return ExitCode.Done;
    }
}
