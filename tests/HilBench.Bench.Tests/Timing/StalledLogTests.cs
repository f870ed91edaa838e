using HilBench.Devices;
using HilBench.Logs;
using HilBench.Logs.RunLogs;

namespace HilBench.Bench.Tests.Timing;

public sealed class StalledLogTests
{
    [TestCase("virtual", true)]
    [TestCase("virtual-vesc-dynamixel", false)]
    public void A_stall_within_a_tick_logs_the_command_when_it_left_and_no_sample_at_a_guessed_time(string name, bool samplesCarryTimes)
    {
        (string, string)[] patient = samplesCarryTimes
            ? [("type = \"bench-board\"", "type = \"bench-board\"\ntimeout = \"1 s\"")]
            : [("timeout = \"200 ms\"", "timeout = \"1 s\""), ("watchdog = \"200 ms\"", "watchdog = \"1 s\"")];
        using var rig = new VirtualBench(VirtualBench.Rig(name, [("[limits]", "[limits]\nstale_after = \"1 s\""), .. patient]), new());
        double steppedAtS = 0;

        (Verdicts.Runs.RunSummary summary, RunLog log) = rig.Run(new Script(3, timeS =>
        {
            if (timeS >= 2 && steppedAtS == 0)
            {
                rig.Bench.Hardware.Clock.SleepUntil(rig.World.NowMicros + 400_000);
                steppedAtS = rig.World.NowMicros / 1e6;
            }

            return new ArmCommand(timeS < 2 ? 0.3 : 0.5, 0);
        }));

        Series throttle = log.Recordings()[0][Signal.Throttle], current = log.Recordings()[0][Signal.Current];
        Assert.That(summary.Trip, Is.Null);
        Assert.That(throttle.TimeS[Array.FindIndex(throttle.Values, value => value > 0.4)], Is.EqualTo(steppedAtS).Within(1e-6));
        Assert.That(current.TimeS.Count(time => time > steppedAtS - 0.39 && time < steppedAtS), Is.EqualTo(samplesCarryTimes ? 78 : 0).Within(1));
        Assert.That(log.Table(Topics.Current).TimesS(), Is.Ordered);
    }
}
