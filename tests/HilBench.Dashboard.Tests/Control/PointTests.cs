using System.Net;
using System.Text.Json.Nodes;
using HilBench.Dashboard.Telemetry;
using HilBench.Lab;
using HilBench.Lab.Points;
using HilBench.Logs.RunLogs;

namespace HilBench.Dashboard.Tests.Control;

public sealed class PointTests : ServedTest
{
    [Test]
    public async Task A_point_is_refused_until_the_rotor_is_steady_and_then_agrees_with_the_truth()
    {
        await Page.Command("manual");
        await Served.Pass(6);
        Assert.That((await Take()).Status, Is.EqualTo(HttpStatusCode.Conflict), "at rest");
        Task speedingUp = Served.HoldWhen(() => Served.TrueSpeed > 300);
        await Page.Drive(0.6);
        await speedingUp;
        Assert.That((await Take()).Error, Does.Contain("not steady"));

        Served.Release();
        await Steady();
        await Served.HoldWhen(() => true);
        Assert.That((await Take()).Status, Is.EqualTo(HttpStatusCode.NoContent));

        JsonNode readings = (await Served.Get("points"))["points"].AsArray().Single()["readings"];
        double Mean(string key) => (double)readings[key]["mean"];
        var motor = Served.World.Units[0].Motor;
        double watts = motor.SupplyV * motor.SupplyCurrentA;
        Assert.That(Mean("speed_rad_s"), Is.EqualTo(motor.SpeedRadPerS).Within(0.3).Percent);
        Assert.That(Mean("thrust_n"), Is.EqualTo(motor.ThrustN).Within(2).Percent);
        Assert.That(Mean("torque_nm"), Is.EqualTo(motor.ReactionTorqueNm).Within(3).Percent);
        Assert.That(Mean("power_w"), Is.EqualTo(watts).Within(3).Percent);
        Assert.That(Mean("thrust_per_power_n_w"), Is.EqualTo(motor.ThrustN / watts).Within(4).Percent);
        Assert.That((double)readings["thrust_n"]["spread"], Is.InRange(1e-4, 0.1 * motor.ThrustN));

        await Page.Drive(0.3);
        Assert.That((await Take()).Status, Is.EqualTo(HttpStatusCode.Conflict), "steady at a throttle that is no longer wanted");
    }

    [Test]
    public async Task Points_are_kept_with_a_run_that_was_stopped_and_their_notes_stay_text()
    {
        await Page.SpinUp();
        await Steady();
        await Take("=1+1, \"<b>\"\nx");
        await Served.Post("stop");
        await Served.Tripped();

        JsonNode run = (await Served.Get("runs"))["runs"][0];
        string csv = await Served.Client.GetStringAsync((string)run["points"]);
        var folder = new RunFolder(Path.Combine(Served.Workspace, (string)run["folder"]));
        Assert.That(csv, Is.EqualTo(await Served.Client.GetStringAsync("/api/points.csv")));
        Assert.That(csv.Split('\n'), Has.Length.EqualTo(3));
        Assert.That(csv, Does.StartWith("Motor name,Throttle (%),Speed (rpm),Thrust (N),Thrust (g),Torque (N m),"));
        Assert.That(csv, Does.EndWith(",\"'=1+1, \"\"<b>\"\" x\",1\n"));
        Assert.That(RunPages.Of([RunLog.Read(folder.Log)]).ToHtml(), Does.Contain("Steady points").And.Contain("&lt;b&gt;").And.Not.Contain("<b>"));
    }

    [Test]
    public async Task A_drives_points_are_compared_with_a_calibration_and_no_path_leads_out_of_the_workspace()
    {
        await Page.Command("calibrate", plan: "short");
        await Served.Finished();
        await Page.SpinUp();
        foreach (double throttle in new[] { 0.3, 0.45, 0.6, 0.75 })
        {
            await Page.Drive(throttle);
            await Steady();
            await Take();
        }

        await Page.Command("disarm");
        await Served.Finished();
        string[] folders = [.. (await Served.Get("runs"))["runs"].AsArray().Select(run => (string)run["folder"])];
        new RunFolder(Path.Combine(Served.Workspace, folders[1])).CopyTo(new RunFolder(Served.Scratch.File("outside")));

        string report = await Served.Client.GetStringAsync($"/compare?run={folders[0]}&run={folders[1]}&thrust=N");
        using HttpResponseMessage outside = await Served.Client.GetAsync($"/compare?run={folders[0]}&run=../outside");

        Assert.That(report, Does.Contain("At equal thrust").And.Contain("Thrust (N)").And.Contain("hand-points"));
        Assert.That(outside.StatusCode, Is.EqualTo(HttpStatusCode.BadRequest));
    }

    [Test]
    public void The_points_of_two_units_in_one_file_stay_apart()
    {
        static HandPoint Point(string unit, double kf, double speed) => new(unit, 0, speed / 1000, new Dictionary<string, MeanAndSpread>
        {
            ["speed_rad_s"] = new(speed, 1),
            ["thrust_n"] = new(kf * speed * speed, 0.1),
        }, "");
        double[] speeds = [300, 450, 600, 750];
        HandPoint[] points = [.. speeds.SelectMany(speed => new[] { Point("left", 2e-5, speed), Point("right", 1.9e-5, speed) })];

        var units = new UnitSources().Read(Served.Scratch.Write("hand-points.csv", HandPointTable.ToCsv(points, isVirtual: true)));

        Assert.That(units.Select(unit => unit.Record.ThrustCoefficient.Value), Is.EqualTo([2e-5, 1.9e-5]).Within(0.1).Percent);
    }

    [TestCase(0.0, true)]
    [TestCase(0.03, false)]
    public void A_speed_that_creeps_under_a_still_throttle_is_not_steady(double riseOverWindow, bool steady)
    {
        var noise = new Random(1);
        var columns = new Dictionary<string, double[]>
        {
            ["speed_rad_s"] = [.. Enumerable.Range(0, 100).Select(row => 500 * (1 + (riseOverWindow * row / 100) + (0.004 * noise.NextDouble())))],
            ["tilt_rad"] = [.. Enumerable.Repeat(double.NaN, 100)],
        };

        Assert.That(new SteadyWindow(2, columns).IsSteady, Is.EqualTo(steady));
    }

    private Task<(HttpStatusCode Status, string Error)> Take(string note = null) => Served.Post("point", new { page = Page.Id, note });

    private async Task Steady()
    {
        await Served.StateOnce(state => (bool)state["steady"], "the rotor to be steady");
        await Served.Pass(1);
    }
}
