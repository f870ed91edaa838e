namespace HilBench.Devices.Tests.Ina;

public sealed class InaTests
{
    private const string Ina219 = "{ type = 'ina219', shunt = '10 mohm' }";
    private const string Ina236 = "{ type = 'ina236', shunt = '2 mohm' }";

    // The INA219's bus voltage is 4 mV a count from bit 3 up, and its shunt voltage 10 µV a count, signed.
    [TestCase(0xC4E2, 0xFFFF, 25.2, -0.001)]
    [TestCase(0x8342, 0x7D00, 16.8, 32)]
    [TestCase(0x5D98, 0x8300, 11.98, -32)]
    public void An_ina219_reads_six_cells_as_positive_and_braking_current_as_negative(int bus, int shunt, double volts, double amperes)
    {
        using var rig = new Wired(Ina219);
        (rig.Hardware.Registers[2], rig.Hardware.Registers[1]) = (bus, shunt);

        rig.Open();

        Assert.That((rig.Mean(Channel.Voltage), rig.Mean(Channel.Current)), Is.EqualTo((volts, amperes)).Within(1e-9));
    }

    [Test]
    public void It_follows_the_supply_under_load_and_while_braking([Values(Ina219, Ina236)] string device)
    {
        using Wired rig = new Wired(device).Open();
        Assert.That(rig.Since(1, Channel.Voltage).Select(each => each.Value), Is.Not.Empty.And.All.GreaterThan(24));

        rig.Unit.Motor.Throttle = 0.8;
        Assert.That(rig.Run(3).Mean(Channel.Current), Is.EqualTo(rig.Unit.Motor.SupplyCurrentA).Within(0.5).Percent);
        Assert.That(rig.Mean(Channel.Voltage), Is.EqualTo(rig.Unit.Motor.SupplyV).Within(0.02));

        rig.Unit.Motor.Throttle = 0.2;
        Assert.That(rig.Run(0.15).Mean(Channel.Current), Is.LessThan(-5));
    }

    [Test]
    public void A_chip_that_restarts_is_a_fault_and_never_reads_as_no_current([Values(Ina219, Ina236)] string device)
    {
        using Wired rig = new Wired(device).Open().Arm(0);
        rig.Unit.Motor.Throttle = 0.8;

        rig.Run(2).World.Strike("device-restart");
        rig.Run(0.1);

        Assert.That(rig.Device.Fault.Message, Does.Contain("restarted"));
        Assert.That(rig.Since(0.2, Channel.Current).Select(each => each.Value), Has.Exactly(0).LessThan(3));
        Assert.That(rig.Since(0.05, Channel.Current), Is.Not.Empty, "it is set up again, so that the stop can be watched");
    }

    [Test]
    public void A_noisy_bus_is_counted_and_is_no_fault([Values(Ina219, Ina236)] string device)
    {
        using Wired rig = new Wired(device).Open().Arm(0);

        rig.World.Strike("noisy-link");

        Assert.That((rig.Run(10).Device.Fault, rig.Device.Link.LostFrames > 0), Is.EqualTo(((DeviceFault)null, true)));
    }

    [TestCase(Ina236, Ina219, "seem to be an INA236")]
    [TestCase(Ina219, Ina236, "not an INA219")]
    [TestCase(Ina219, "", "i2cdetect -y 1 shows it at 40")]
    public void Another_chip_or_none_at_the_address_is_refused(string device, string there, string cause)
    {
        using var rig = new Wired(device, twins: there);

        Assert.That(rig.Open, Throws.TypeOf<DeviceException>().With.Message.Contain(cause));
    }
}
