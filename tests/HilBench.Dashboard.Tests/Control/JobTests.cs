using System.Net;
using System.Text.Json.Nodes;
using HilBench.Identification;
using HilBench.Lab.Checks;
using HilBench.Logs;

namespace HilBench.Dashboard.Tests.Control;

/// <summary>What the page's jobs share with those of the command line.</summary>
public sealed class JobTests
{
    [Test]
    public async Task An_e_stop_that_comes_and_goes_between_two_units_ends_the_job()
    {
        using var served = new ServedBench(VirtualBench.Rig("virtual-hexa"));
        using ScriptedPage page = await ScriptedPage.Open(served);
        Task held = served.HoldWhen(() => served.Bench.Supervisor.Stop is not null && served.Bench.Phase == Phase.Idle);
        await page.Command("calibrate", plan: "short");
        await held;

        long pressedAt = served.World.NowMicros;
        await served.OnLoop(() => served.World.Add(new EachStep(now => served.World.EmergencyStopOpen = now - pressedAt < 50_000)));
        served.Release();

        Assert.That(await served.Tripped(), Is.EqualTo("emergency_stop"));
        Assert.That(Events(await served.Get("state")), Has.One.EndsWith(": armed").And.One.Contains("start again"));
    }

    [Test]
    public async Task Air_counts_as_a_runs_own_for_an_hour_and_the_page_then_says_that_it_does_not()
    {
        using var served = new ServedBench();
        using ScriptedPage page = await ScriptedPage.Open(served);
        async Task<double?> Calibrate(string temperature = null, string pressure = null)
        {
            await served.Post("calibrate", new { page = page.Id, plan = "short", temperature, pressure });
            string report = (string)(await served.Finished())["outcome"]["report"];
            return CalibrationRecord.Load(Path.Combine(served.Workspace, report.Split('/')[2])).Conditions.OwnAirKgM3;
        }

        double? given = await Calibrate("15 C", "1013.25 hPa");
        served.Time.Advance(59 * 60_000);
        double? kept = await Calibrate();
        served.Time.Advance(2 * 60_000);
        double? expired = await Calibrate();

        JsonNode state = await served.Get("state");
        Assert.That(new[] { given, kept }, Is.All.EqualTo(1.225).Within(0.001));
        Assert.That((expired, state["air"]["density_kg_m3"]), Is.EqualTo(((double?)null, (JsonNode)null)));
        Assert.That(Events(state), Has.One.Contains("more than an hour ago"));
    }

    [TestCase("check")]
    [TestCase("fly")]
    public async Task A_record_of_a_failed_check_is_refused_and_leaves_the_bench_free(string job)
    {
        var failed = new CalibrationRecord { UnitName = "virtual-arm", CheckVerdict = "fail" };
        using var served = new ServedBench(change: options =>
            options with { Baselines = [new Baseline(failed, "old.json")], Calibrations = [new("old.json", failed)] });
        using ScriptedPage page = await ScriptedPage.Open(served);

        (HttpStatusCode status, string error) = await served.Post(job, new { page = page.Id, plan = "short" });

        Assert.That((status, served.Bench.Supervisor.Stop), Is.EqualTo((HttpStatusCode.BadRequest, (object)null)));
        Assert.That(error, Does.Contain("verdict was fail"));
        await page.Command("manual");
    }

    private static IEnumerable<string> Events(JsonNode state) => state["events"].AsArray().Select(each => (string)each["text"]);
}
