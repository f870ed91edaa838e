using HilBench.Devices.Adxl345;
using HilBench.Files;

namespace HilBench.Devices.Tests.Adxl345;

public sealed class Adxl345Tests
{
    private const string Sensor = "{ type = 'adxl345' }";

    [TestCase(400)]
    [TestCase(3200)]
    public void Every_sample_comes_once_and_at_rest_it_reads_gravity(int rateHz)
    {
        using Wired rig = new Wired($"{{ type = 'adxl345', rate = '{rateHz} Hz' }}").Open().Run(2);
        Reading[] upright = rig.Since(1, Channel.VibrationZ);

        Assert.That(upright, Has.Length.EqualTo(rateHz).Within(1).Percent);
        Assert.That(upright.Select(each => each.TimeMicros), Is.Ordered.And.Unique);
        Assert.That(upright.Average(each => each.Value), Is.EqualTo(9.81).Within(10).Percent);
    }

    // 1026 rad/s is 163 turns a second.
    [Test]
    public void By_default_it_takes_eight_samples_a_turn_at_the_speed_limit() =>
        Assert.That(((Adxl345Settings)Wired.Read(Sensor)[0]).RateHz, Is.EqualTo(1600));

    [Test]
    public void A_rate_that_the_chip_lacks_is_refused() =>
        Assert.That(() => Wired.Read("{ type = 'adxl345', rate = '1 kHz' }"), Throws.TypeOf<InputException>().With.Message.Contains("\"800 Hz\""));

    [TestCase(0.01, false)]
    [TestCase(0.022, true)]
    public void A_stall_that_overflows_its_queue_leaves_a_plain_gap_and_a_shorter_one_none(double stallS, bool leavesGap)
    {
        using Wired rig = new Wired(Sensor).Open().Run(0.5);
        rig.Hardware.WorkersAreStalled = true;
        rig.Hang(stallS).Hardware.WorkersAreStalled = false;

        long[] times = [.. rig.Run(0.5).Since(1, Channel.VibrationX).Select(each => each.TimeMicros.Value)];

        Assert.That(times.Zip(times.Skip(1), (a, b) => b - a).Max(), leavesGap ? Is.GreaterThan(20_000) : Is.LessThan(1100));
    }

    [Test]
    public void After_a_restart_it_is_set_up_again()
    {
        using Wired rig = new Wired(Sensor).Open().Arm();
        rig.World.Strike("device-restart");

        Assert.That(rig.Run(1.1).Since(1, Channel.VibrationZ), Has.Length.EqualTo(1600).Within(1).Percent);
    }

    [Test]
    public void An_empty_bus_is_refused_and_one_that_is_cut_later_gives_no_zeros()
    {
        using Wired rig = new Wired(Sensor).Open();
        rig.World.Strike("link-loss");

        Assert.That(rig.Run(0.6).Since(0.5, Channel.VibrationZ), Is.Empty);
        Assert.That(() => rig.Open(), Throws.TypeOf<DeviceException>().With.Message.Contains("its ID reads 0x00"));
    }

    [Test]
    public void A_long_run_logs_one_second_in_thirty()
    {
        using Wired rig = new Wired("{ type = 'adxl345', rate = '400 Hz' }").Open().Arm(235);

        Assert.That(rig.Since(30, Channel.VibrationZ), Has.Length.EqualTo(400).Within(2).Percent);
    }
}
