using System.Globalization;
using System.Text.Json.Nodes;

namespace HilBench.Cli.Tests;

/// <summary>The shipped virtual Pico rig, used as docs/pico-board.md says.</summary>
public sealed class PicoQuadTests
{
    [Test]
    public void Four_arms_behind_a_relay_calibrate_in_turn_and_fly_the_quadrotor_together()
    {
        using var folder = new ScratchFolder();
        string shipped = File.ReadAllText(Checkout.File("benches/rigs/virtual-pico-board.toml"));
        string rig = folder.Write("rig.toml", shipped.Replace("relay = false", "relay = true", StringComparison.Ordinal));

        ToolResult calibrated = Tool.Run("calibrate", rig, "--out", folder.File("quad"), "--json");
        string[] records = [.. Directory.GetDirectories(folder.File("quad")).Order().SelectMany(unit => new[] { "--calibration", unit })];
        ToolResult flown = Tool.Run(["fly", Checkout.File("benches/airframes/quad.toml"), "--rig", rig, .. records, "--out", folder.File("flight"), "--json"]);

        Assert.That((calibrated.ExitCode, flown.ExitCode), Is.EqualTo((0, 0)), calibrated.Error + flown.Error);
        JsonArray units = calibrated.Json["units"].AsArray();
        Assert.That((double)units[0]["thrust_coefficient"]["value"], Is.EqualTo(2.14e-5).Within(1).Percent);
        Assert.That(units.Select(unit => (double?)unit["profile"]["current_step_a"]), Is.EqualTo(new double?[] { null, 1, 1, 1 }));
        Assert.That(((bool)flown.Json["completed"], flown.Json["arms_in_loop"].AsArray().Count), Is.EqualTo((true, 4)));
        Assert.That((double)flown.Json["position_rms_m"], Is.LessThan(0.05));

        // The motors are alike and the first has a fine sensor, so the others' whole amperes must add up to about as much.
        string[] drawn = [.. flown.Error.Split('\n').Where(line => line.Contains(" drew ", StringComparison.Ordinal))];
        double[] chargesMah = [.. drawn.Select(line => double.Parse(line.Split(' ')[2], CultureInfo.InvariantCulture))];
        Assert.That(chargesMah[1..].Average(), Is.EqualTo(chargesMah[0]).Within(6).Percent);
        Assert.That(drawn.Select(line => line.Contains("coarse", StringComparison.Ordinal)), Is.EqualTo([false, true, true, true]));
    }
}
