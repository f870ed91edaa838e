using HilBench.Logs.RunLogs;

namespace HilBench.Dashboard.Tests.Control;

public sealed class DeadManTests : ServedTest
{
    [Test]
    public async Task A_hand_drives_through_499_ms_of_silence_and_stops_in_the_tick_after_500()
    {
        await Page.SpinUp();

        Served.Time.Advance(499);
        await Served.Pass(0.2);
        Assert.That(IsDriven, Is.True);
        double silentAt = await Served.OnLoop(() => Served.Time.Advance(1));

        Assert.That(await Served.Tripped(), Is.EqualTo("operator_lost"));
        Assert.That(Served.Bench.Supervisor.Trip.TimeS - silentAt, Is.InRange(0, 0.005));
    }

    [Test]
    public async Task A_page_that_keeps_answering_keeps_driving()
    {
        await Page.SpinUp();

        for (int i = 0; i < 4; i++)
        {
            Served.Time.Advance(400);
            await Served.Pass(0.05);
            await Page.Drive(0.5);
        }

        Assert.That(IsDriven, Is.True);
    }

    [Test]
    public async Task Neither_another_page_nor_sliders_of_another_run_move_or_keep_the_motor()
    {
        using ScriptedPage other = await ScriptedPage.Open(Served);
        await Page.SpinUp();

        Served.Time.Advance(400);
        await other.Drive(1);
        await Page.Drive(1, job: -1);
        await Served.Pass(1);
        Assert.That(Served.Bench.Arms[0].Command.Throttle, Is.EqualTo(0.5));
        Served.Time.Advance(100);

        Assert.That(await Served.Tripped(), Is.EqualTo("operator_lost"));
    }

    [TestCase("not json")]
    [TestCase("""{"drive": {"job": 1, "throttle": 1e999, "tilt_rad": 0}}""")]
    [TestCase("""{"drive": {"job": 1}}""")]
    public async Task A_page_that_talks_nonsense_has_gone(string message)
    {
        await Page.SpinUp();

        await Page.Send(message);

        Assert.That(await Served.Tripped(), Is.EqualTo("operator_lost"));
    }

    [Test]
    public async Task A_slider_thrown_past_its_end_is_a_ramp_within_the_limits_and_is_logged()
    {
        await Page.Command("manual");
        await Page.Drive(throttle: 0.6, tiltRad: 50);
        await ServedBench.Until(() => Served.Bench.Arms[0].Command is { Throttle: 0.6, TiltRad: > 2.09 }, "the ends of both ramps");
        await Page.Command("disarm");
        Assert.That((string)(await Served.Finished())["state"], Is.EqualTo("disarmed"));

        var log = RunLog.Read(Directory.GetFiles(Served.Workspace, "run.ulg", SearchOption.AllDirectories).Single());
        double[] throttles = log.Table(Topics.Command).Column("throttle");
        Assert.That(log.Info(InfoKeys.Job), Is.EqualTo("manual"));
        Assert.That(throttles.Zip(throttles.Skip(1), (last, next) => next - last).Max(), Is.EqualTo(0.5 / 200).Within(1e-6));
        Assert.That(log.Table(Topics.Command).Column("tilt_rad").Max(), Is.EqualTo(double.DegreesToRadians(120)).Within(1e-6));
    }

    [Test]
    public async Task A_plan_outlives_a_reload_of_its_page()
    {
        await HoldInPlan();

        Page.Dispose();
        Served.Time.Advance(4999);
        using ScriptedPage reloaded = await ScriptedPage.Open(Served);
        await reloaded.Answer();
        Served.Time.Advance(4999);
        Served.Release();

        Assert.That((string)(await Served.Finished())["outcome"]["text"], Does.StartWith("virtual-arm is calibrated"));
    }

    [Test]
    public async Task A_plan_that_no_page_has_watched_for_5_s_is_stopped()
    {
        await HoldInPlan();

        Page.Dispose();
        Served.Time.Advance(5000);
        Served.Release();

        Assert.That(await Served.Tripped(), Is.EqualTo("operator_lost"));
        Assert.That((await Served.Get("runs"))["units"][0]["calibration"], Is.Null, "A stopped calibration is not flown with.");
    }
}
