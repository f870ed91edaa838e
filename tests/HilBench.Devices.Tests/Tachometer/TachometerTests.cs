using HilBench.Files;

namespace HilBench.Devices.Tests.Tachometer;

public sealed class TachometerTests
{
    [TestCase("", 1000, 60_000 / 7.0)]
    [TestCase(", tachometer_pulses = 2", 5000, 6000)]
    [TestCase(", tachometer_pulses = 1", 40_000, 1500)]
    public void The_speed_is_that_of_the_pulses_and_falls_to_zero_when_they_end(string keys, long periodMicros, double rpm)
    {
        using Wired rig = new Wired($"{{ type = 'tachometer', pin = 4{keys} }}", twins: "").Open();

        for (long next = rig.World.NowMicros; rig.World.NowMicros < 600_000; rig.Run(0.005))
        {
            for (; next <= rig.World.NowMicros; next += periodMicros)
            {
                rig.Virtual.Interrupt(next, rig.Virtual.Pins[4].Pulse);
            }
        }

        Assert.That(Rpm.From(rig.Mean(Channel.Speed)), Is.EqualTo(rpm).Within(1e-6));
        Assert.That(Rpm.From(rig.Run(0.15).Since(0.02, Channel.Speed)[^1].Value), Is.LessThan(rpm / 3));
        Assert.That(rig.Run(0.25).Mean(Channel.Speed), Is.Zero);
        Assert.That(rig.Since(9, Channel.Speed).Select(each => each.TimeMicros), Is.Ordered.And.Unique);
    }

    [Test]
    public void While_the_rotor_speeds_up_each_sample_bears_the_time_at_which_it_was_true()
    {
        using Wired rig = new Wired("{ type = 'tachometer', pin = 4 }").Open();
        Dictionary<long, double> truth = [];
        using IDisposable watcher = rig.Virtual.StartWorker(
            "truth", 1000, () => truth[rig.World.NowMicros / 1000] = rig.Unit.Motor.SpeedRadPerS);

        rig.Unit.Motor.Throttle = 1;
        rig.Run(0.4);

        Assert.That(rig.Since(0.2, Channel.Speed).Average(each => each.Value / truth[each.TimeMicros / 1000]), Is.EqualTo(1).Within(0.007));
    }
}
