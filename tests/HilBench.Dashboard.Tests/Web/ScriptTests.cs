using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using HilBench.Dashboard.Tests.Control;

namespace HilBench.Dashboard.Tests.Web;

public sealed class ScriptTests : ServedTest
{
    private const string LongHold = "[[steps]]\ntype = \"hold\"\nthrottle = \"50 %\"\nduration = \"1 h\"";

    [Test]
    public async Task A_hold_lasts_while_its_script_polls_and_stops_half_a_second_after_the_last_poll()
    {
        string script = await Start("hold", new { });
        await Ask("poll", new { script, throttle = 0.5 });
        await ServedBench.Until(() => Served.TrueSpeed > 300, "the rotor to turn");
        for (int poll = 0; poll < 15; poll++)
        {
            JsonNode reply = await Ask("poll", new { script, throttle = 0.5 });
            Assert.That((double)reply["bench"]["arms"][0]["speed_rad_s"], Is.GreaterThan(290));
            await Silence(499);
            Assert.That(IsDriven);
        }

        Assert.That((await Served.Post("script/poll", new { script })).Status, Is.EqualTo(HttpStatusCode.BadRequest));
        await Page.Drive(0.5);
        await Silence(1);

        Assert.That(IsDriven, Is.False);
        await Served.Tripped();
        Assert.That((string)(await Ask("poll", new { script, throttle = 0.5 }))["trip"]["message"], Does.Contain("script"));
        Assert.That((await Served.Post("script/hold", new { })).Error, Does.Contain("Clear the trip"));
    }

    [Test]
    public async Task A_plan_stops_five_seconds_after_its_scripts_last_poll_though_a_page_is_watching()
    {
        string script = await Start("plan", new { plan_text = LongHold });
        await ServedBench.Until(() => Served.TrueSpeed > 300, "the rotor to turn");
        await Silence(4000);
        await Ask("poll", new { script });
        await Silence(4999);
        Assert.That(IsDriven);

        await Page.Answer();
        await Silence(1);

        Assert.That(IsDriven, Is.False);
        Assert.That(await Served.Tripped(), Is.EqualTo("operator_lost"));
    }

    [Test]
    public async Task A_script_has_control_for_its_job_and_the_page_then_has_it_back()
    {
        string script = await Start("hold", new { });

        Assert.That((await Served.Post("disarm", new { page = Page.Id })).Status, Is.EqualTo(HttpStatusCode.Conflict));
        Assert.That((await Served.Post("control", new { page = Page.Id })).Error, Does.StartWith("A script is running"));
        Assert.That((await Served.Post("script/hold", new { })).Error, Does.Contain("busy"));
        Assert.That((await Served.Post("clear", new { page = script })).Status, Is.EqualTo(HttpStatusCode.Conflict));

        await ServedBench.Until(async () => (bool)(await Ask("poll", new { script, end = true }))["done"], "the hold to end");
        await Page.Command("tare");
    }

    [Test]
    public async Task A_real_rig_takes_the_word_from_a_script_too([Values("hold", "plan")] string route)
    {
        using var real = new ServedBench(posesAsReal: true);
        object Body(string confirm) => new { confirm, plan = route == "plan" ? "short" : null };

        Assert.That((await real.Post($"script/{route}", Body("yes"))).Error, Does.Contain("type the word arm"));
        Assert.That(Directory.Exists(real.Workspace), Is.False);
        Assert.That((await real.Post($"script/{route}", Body("arm"))).Status, Is.EqualTo(HttpStatusCode.OK));
    }

    [Test]
    public async Task A_plans_text_can_read_no_file_and_a_bad_one_arms_nothing()
    {
        string trace = Served.Scratch.Write("trace.csv", "time (s),throttle (%)\n0,20\n1,30\n2,20\n");

        (HttpStatusCode status, string error) =
            await Served.Post("script/plan", new { plan_text = $"[[steps]]\ntype = \"replay\"\nfile = '{trace}'" });

        Assert.That(status, Is.EqualTo(HttpStatusCode.BadRequest));
        Assert.That(error, Does.StartWith("plan_text:3: file"));
        Assert.That((await Served.Post("script/plan", new { plan = trace })).Error, Does.Contain("not on offer"));
        Assert.That((await Served.Post("script/plan", new { plan_text = new string('#', 70_000) })).Error, Does.Contain("too large"));
        Assert.That(Directory.Exists(Served.Workspace), Is.False);
        await Start("plan", new { plan_text = $"{new string('#', 10_000)}\n{LongHold}" });
    }

    [TestCase(30, 0)]
    [TestCase(-0.1, 0)]
    [TestCase(0.3, 45)]
    public async Task A_throttle_in_percent_or_a_tilt_in_degrees_is_refused_and_not_clamped(double throttle, double tilt)
    {
        string script = await Start("hold", new { });

        Assert.That((await Served.Post("script/poll", new { script, throttle, tilt_rad = tilt })).Error, Does.Contain("outside this rig's limits"));
        await Served.Pass(5);
        Assert.That(IsDriven, Is.False);
    }

    private async Task<JsonNode> Ask(string route, object body)
    {
        using HttpResponseMessage response = await Served.Client.PostAsJsonAsync($"/api/script/{route}", body);
        string text = await response.Content.ReadAsStringAsync();
        Assert.That(response.StatusCode, Is.EqualTo(HttpStatusCode.OK), text);
        return JsonNode.Parse(text);
    }

    private async Task<string> Start(string route, object body) => (string)(await Ask(route, body))["script"];

    private async Task Silence(int ms)
    {
        Served.Time.Advance(ms);
        await Served.Pass(0.05);
    }
}
