using HilBench.Devices.Header;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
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
    public void When_edges_can_no_longer_come_that_is_a_fault_and_no_speed_of_zero()
    {
        using Wired rig = new Wired("{ type = 'tachometer', pin = 4 }").Open();
        rig.Unit.Motor.Throttle = 0.5;

        rig.Run(0.5).Virtual.Pins[4].Fell = null;

        Assert.That(rig.Run(0.5).Since(0.49, Channel.Speed), Is.Empty);
        Assert.That(rig.Device.Fault.Kind, Is.EqualTo(DeviceFaultKind.LinkLost));
    }

    // A struct gpio_v2_line_event of linux/gpio.h: the time, falling, the line, and its numbers in the request and on the line.
    [Test]
    [Platform("Linux")]
    public void The_kernels_events_give_their_own_times_and_numbers_and_their_end_is_a_failure()
    {
        using var folder = new ScratchFolder();
        var clock = new SystemClock();
        long nanoseconds = System.Diagnostics.Stopwatch.GetTimestamp() - 2_000_000_000;
        byte[] Event(long after, uint number) =>
            [.. BitConverter.GetBytes(nanoseconds + after), 2, 0, 0, 0, 4, 0, 0, 0, 9, 9, 0, 0, .. BitConverter.GetBytes(number), .. new byte[24]];
        File.WriteAllBytes(folder.File("events"), [.. Event(0, 7), .. Event(1_250_000, 8)]);
        using var edges = new KernelEdges(Libc.Open(folder.File("events"), Libc.ReadOnly), clock);

        bool[] read = [edges.TryRead(out Edge first), edges.TryRead(out Edge second), edges.TryRead(out _)];

        Assert.That(read, Is.EqualTo((bool[])[true, true, false]));
        Assert.That((first.Number, second.Number, second.TimeMicros - first.TimeMicros, edges.HasFailed), Is.EqualTo((7u, 8u, 1250L, true)));
        Assert.That(first.TimeMicros + 2_000_000, Is.InRange(0, clock.NowMicros + 1));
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

        Assert.That(rig.Since(0.2, Channel.Speed).Average(each => each.Value / truth[each.TimeMicros.Value / 1000]), Is.EqualTo(1).Within(0.007));
    }
}
