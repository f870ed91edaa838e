using HilBench.VirtualRig.Wiring;

namespace HilBench.Devices.Tests.Hx711;

public sealed class Hx711Tests
{
    private const string Cell = "{ type = 'hx711', data_pin = 5, clock_pin = 6, thrust_scale = '1e-5 N', cell_rate = '80 Hz' }";

    [TestCase(0x12_3456, 11.93046, false)]
    [TestCase(0xFF_FF00, -0.00256, false)]
    [TestCase(0x7F_FFFF, 83.88607, true)]
    [TestCase(0x80_0000, -83.88608, true)]
    [TestCase(0x03_FFFF, 2.62143, true)]
    public void A_sample_is_24_bits_in_twos_complement_after_25_pulses(int bits, double newtons, bool suspect)
    {
        using var rig = new Wired(Cell, twins: "");
        (VirtualPins.Pin data, int pulses) = (rig.Virtual.Pins[5], 0);
        data.Level = false;
        rig.Virtual.Pins[6].Changed = rising => data.Level = rising ? ++pulses > 24 || (bits >> (24 - pulses) & 1) == 1 : data.Level;

        Reading sample = rig.Open().Since(1, Channel.Thrust).Single();

        Assert.That((sample.Value, sample.Suspect), Is.EqualTo((newtons, suspect)).Within(1e-9));
        Assert.That((pulses, rig.Virtual.Pins[6].Level), Is.EqualTo((25, (bool?)false)));
    }

    [Test]
    public void Every_conversion_is_read_once_and_follows_the_load()
    {
        using Wired rig = new Wired(Cell).Open();
        double zero = rig.Run(0.2).Mean(Channel.Thrust);

        rig.Unit.Motor.Throttle = 0.5;
        rig.Run(3);

        Assert.That(rig.Mean(Channel.Thrust) - zero, Is.EqualTo(rig.Unit.Motor.ThrustN).Within(2).Percent);
        Assert.That(rig.Since(1, Channel.Thrust), Has.Length.EqualTo(80).Within(1));
    }

    [Test]
    public void A_sample_whose_clock_pulse_was_stretched_is_suspect()
    {
        using Wired rig = new Wired(Cell).Open();
        int edges = 0;
        rig.Virtual.Pins[6].Changed += _ => rig.Hardware.SkewMicros += ++edges == 21 ? 70 : 0;

        rig.Run(0.1);

        Assert.That(rig.Since(1, Channel.Thrust).Count(each => each.Suspect), Is.EqualTo(1));
        Assert.That(rig.Device.Link.DamagedFrames, Is.EqualTo(1));
    }

    [Test]
    public void A_data_line_held_low_is_no_load_of_zero()
    {
        using var rig = new Wired(Cell, twins: "");
        rig.Virtual.Pins[5].Level = false;

        Assert.That(rig.Open().Since(1, Channel.Thrust).Select(each => each.Suspect), Is.Not.Empty.And.All.True);
    }

    [Test]
    public void A_dead_chip_gives_no_samples_and_is_refused_on_connecting()
    {
        using Wired rig = new Wired(Cell).Open();

        rig.World.Strike("dead-cell");

        Assert.That(rig.Run(0.5).Since(0.45, Channel.Thrust), Is.Empty);
        Assert.That(rig.Open, Throws.TypeOf<DeviceException>().With.Message.Contain("gives no sample"));
    }
}
