using System.Text.Json.Nodes;

namespace HilBench.Cli.Tests.Checks;

/// <summary>A scratch folder with the virtual rig, a workspace, and the record that <c>calibrate</c> wrote for it.</summary>
internal sealed class CheckBench : IDisposable
{
    public static readonly string RigText = File.ReadAllText(Checkout.File("benches/rigs/virtual.toml"));

    private static readonly Lazy<string> Calibration = new(() =>
    {
        using var scratch = new ScratchFolder();
        Tool.Run("calibrate", Checkout.File("benches/rigs/virtual.toml"), "--out", scratch.Path);
        return File.ReadAllText(scratch.File("calibration.json"));
    });

    public CheckBench(string unit = "virtual-arm")
    {
        Rig = Scratch.Write("rig.toml", RigText.Replace("\"virtual-arm\"", $"'{unit}'", StringComparison.Ordinal));
        Baseline = BaselineOf(unit, "baseline.json");
    }

    public ScratchFolder Scratch { get; } = new();

    public string Rig { get; }

    public string Baseline { get; }

    public string Workspace => Scratch.File("runs");

    public string BaselineOf(string unit, string file)
    {
        JsonNode record = JsonNode.Parse(Calibration.Value);
        record["unit_name"] = unit;
        return Scratch.Write(file, record.ToJsonString());
    }

    public ToolResult Run(params string[] args) => Tool.Run([.. args, "--workspace", Workspace]);

    public ToolResult Check(params string[] more) => Run(["check", Rig, "--baseline", Baseline, "--seed", "2", .. more]);

    public void Dispose() => Scratch.Dispose();
}
