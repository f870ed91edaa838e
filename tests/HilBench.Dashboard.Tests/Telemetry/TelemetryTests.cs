using System.Text.Json.Nodes;
using HilBench.Bench.Loop;
using HilBench.Dashboard.Tests.Control;
using HilBench.Logs;

namespace HilBench.Dashboard.Tests.Telemetry;

public sealed class TelemetryTests : ServedTest
{
    [Test]
    public async Task A_page_that_stalls_misses_frames_while_the_loop_ticks_on_and_then_sees_the_present()
    {
        await Served.Pass(35);
        await Served.HoldWhen(() => true);

        await Page.Answer();

        double[] times = [.. Page.Frame["samples"]["time_s"].AsArray().Select(time => (double)time)];
        Assert.That(times[^1], Is.EqualTo(Served.World.NowMicros / 1e6).Within(0.03));
        Assert.That(times[^1] - times[0], Is.EqualTo(30).Within(0.1));
    }

    [Test]
    public async Task Readings_are_the_rig_s_own_and_a_thrust_that_the_cell_cannot_tell_is_missing()
    {
        await Page.SpinUp();
        await Served.Pass(3);

        JsonNode arm = (await Served.Get("state"))["arms"][0];
        Assert.That((double)arm["speed_rad_s"], Is.EqualTo(Served.TrueSpeed).Within(2).Percent);
        Assert.That((double)arm["thrust_n"], Is.EqualTo(2.14e-5 * Served.TrueSpeed * Served.TrueSpeed).Within(10).Percent);
        Assert.That((double)arm["voltage_v"], Is.EqualTo(24).Within(0.6));

        await Page.Drive(0.5, Math.PI / 2);
        arm = (await Served.StateOnce(state => (double)state["arms"][0]["tilt_rad"] > 1.5, "the arm to lie flat"))["arms"][0];
        Assert.That(arm["thrust_n"], Is.Null);
    }

    [TestCase("manual")]
    [TestCase("fly")]
    public async Task The_page_s_part_of_a_tick_allocates_nothing(string job)
    {
        if (job == "fly")
        {
            await Page.Command("calibrate", plan: "short");
            await Served.Finished();
        }

        (long bytes, int ticks) = (0, 0);
        TestBench bench = Served.Bench;
        await Served.OnLoop(() =>
        {
            Action<long> ours = bench.Ticked;
            bench.Ticked = now =>
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                ours(now);
                if (bench.Phase is Phase.Manual or Phase.Flight && ++ticks > 100)
                {
                    bytes += GC.GetAllocatedBytesForCurrentThread() - before;
                }
            };
        });

        await Page.Command(job);
        await ServedBench.Until(() => ticks >= 1100, "a thousand ticks");

        Assert.That(bytes, Is.Zero);
    }
}
