using System.Net;
using System.Text.Json.Nodes;
using HilBench.Bench.Sensing;
using HilBench.Identification;

namespace HilBench.Dashboard.Tests.Control;

public sealed class ControlTests : ServedTest
{
    [Test]
    public async Task Only_the_page_with_control_commands()
    {
        using ScriptedPage other = await ScriptedPage.Open(Served);

        Assert.That(((string)Page.Frame["control"], (string)other.Frame["control"]), Is.EqualTo(("yours", "taken")));
        foreach (string name in new[] { "manual", "calibrate", "check", "fly", "tare", "clear", "disarm" })
        {
            Assert.That((await Served.Post(name, new { page = other.Id })).Error, Does.Contain("does not have control"), name);
            Assert.That((await Served.Post(name, new { page = "made up" })).Status, Is.EqualTo(HttpStatusCode.Conflict), name);
        }
    }

    [Test]
    public async Task Control_changes_hands_at_rest_and_never_under_a_run()
    {
        using ScriptedPage other = await ScriptedPage.Open(Served);

        await other.Command("control");
        await other.SpinUp();

        Assert.That((await Served.Post("control", new { page = Page.Id })).Error, Does.Contain("Another page is running"));
        Assert.That((await Served.Post("tare", new { page = other.Id })).Error, Does.Contain("busy"));
    }

    [Test]
    public async Task The_cells_are_tared_at_the_start_and_again_on_request()
    {
        Assert.That(await Thrust(), Is.Zero.Within(0.1));
        await Served.OnLoop(() =>
        {
            ThrustCorrection cell = Served.Bench.Arms[0].Thrust;
            cell.BeginTare();
            cell.Apply(1, 0);
            cell.EndTare();
        });
        Assert.That(await Thrust(), Is.LessThan(-1));

        await Page.Command("tare");

        Assert.That(await Thrust(), Is.Zero.Within(0.1));
    }

    [Test]
    public async Task A_tare_is_refused_while_the_rotor_coasts()
    {
        await Page.SpinUp();

        // The first idle tick may be the one that ends the order, and the bench is then still busy.
        int idleLooks = 0;
        Task coasting = Served.HoldWhen(() => Served.Bench.Phase == Logs.Phase.Idle && ++idleLooks > 1);
        await Page.Command("disarm");
        await coasting;

        Task tare = Page.Command("tare");
        await Served.StateOnce(state => (string)state["job"]?["name"] == "tare", "the order to be taken");
        Served.Release();
        await tare;

        Assert.That((string)(await Served.Get("state"))["outcome"]["text"], Does.Contain("still turning"));
    }

    [Test]
    public async Task A_check_needs_a_baseline() =>
        Assert.That((await Served.Post("check", new { page = Page.Id, plan = "short" })).Error, Does.Contain("has no baseline"));

    [Test]
    public async Task One_record_from_the_command_line_flies_all_six_arms()
    {
        await Page.Command("calibrate", plan: "short");
        await Served.Finished();
        string path = Directory.GetFiles(Served.Workspace, "calibration.json", SearchOption.AllDirectories).Single();
        using var hexa = new ServedBench(
            VirtualBench.Rig("virtual-hexa"), change: options => options with { Calibrations = [new(path, CalibrationRecord.Load(path))] });
        using ScriptedPage page = await ScriptedPage.Open(hexa);
        await hexa.HoldWhen(() => true);

        await page.Command("fly");
        await page.Answer();

        Assert.That(page.Frame["airframe"]["arms"].AsArray().Select(arm => (bool)arm["on_rig"]), Has.Exactly(6).True);
    }

    [Test]
    public async Task A_stop_in_one_unit_s_turn_leaves_the_later_units_alone()
    {
        using var hexa = new ServedBench(VirtualBench.Rig("virtual-hexa"));
        using ScriptedPage page = await ScriptedPage.Open(hexa);
        Task held = hexa.HoldWhen(() => hexa.Bench.Arms[0].Command.Throttle > 0);
        await page.Command("calibrate", plan: "short");
        await held;
        Assert.That((string)(await hexa.Get("state"))["job"]["label"], Does.EndWith("(1 of 6)"));

        await hexa.Post("stop");
        hexa.Release();

        Assert.That(await hexa.Tripped(), Is.EqualTo("interrupted"));
        Assert.That(Directory.GetFiles(hexa.Workspace, "run.ulg", SearchOption.AllDirectories), Has.Length.EqualTo(1));
    }

    [Test]
    public async Task A_flight_needs_a_calibration() =>
        Assert.That((await Served.Post("fly", new { page = Page.Id })).Error, Does.StartWith("virtual-arm has no calibration"));

    [Test]
    public async Task A_workspace_that_cannot_be_written_is_told_and_nothing_is_armed()
    {
        Served.Scratch.Write("runs", "a file in the folder's place");

        await Page.Command("manual");

        JsonNode state = await Served.Finished();
        Assert.That((string)state["outcome"]["text"], Does.Contain("cannot be written"));
        Assert.That(Served.Bench.Supervisor.Stop, Is.Null);
    }

    [Test]
    public async Task A_real_rig_is_armed_only_on_the_typed_word()
    {
        using var real = new ServedBench(posesAsReal: true);
        using ScriptedPage page = await ScriptedPage.Open(real);

        foreach (string name in new[] { "manual", "calibrate", "check", "fly" })
        {
            Assert.That((await real.Post(name, new { page = page.Id })).Error, Does.Contain("type the word arm"), name);
            Assert.That((await real.Post(name, new { page = page.Id, confirm = "yes" })).Error, Does.Contain("type the word arm"), name);
        }

        Assert.That((await real.Post("manual", new { page = page.Id, confirm = "arm" })).Status, Is.EqualTo(HttpStatusCode.NoContent));
    }

    [Test]
    public async Task Of_six_arms_a_hand_drives_the_chosen_one_alone()
    {
        using var hexa = new ServedBench(VirtualBench.Rig("virtual-hexa"));
        using ScriptedPage page = await ScriptedPage.Open(hexa);

        await page.Command("manual", unit: hexa.Bench.Rig.Arms[4].Name);
        await page.Drive(0.3);

        JsonNode state = await hexa.StateOnce(now => (double?)now["arms"][4]["speed_rad_s"] > 100, "arm 4 to turn");
        Assert.That(state["arms"].AsArray().Select(arm => (double)arm["throttle"] > 0),
            Is.EqualTo(new[] { false, false, false, false, true, false }));
    }

    private async Task<double> Thrust()
    {
        await Served.Pass(0.2);
        return (double)(await Served.Get("state"))["arms"][0]["thrust_n"];
    }
}
