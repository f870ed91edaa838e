namespace HilBench.Devices.Tests.Mlx90614;

public sealed class Mlx90614Tests
{
    private const string Sensor = "{ type = 'mlx90614' }";

    // The data sheet's example: register 7 of the chip at 0x5A reads 0x3AD2, with the checksum 0x30.
    [TestCase(0xD2_3A_30, 301.16)]
    [TestCase(0xD2_3B_30, null)]
    [TestCase(0xFF_FF_FF, null)]
    public void Only_a_word_with_its_right_checksum_is_published(int reply, double? kelvin)
    {
        using var rig = new Wired(Sensor);
        rig.Hardware.Registers[0x07] = reply;

        rig.Open().Run(0.5);

        Assert.That(rig.Readings.Select(each => (double?)each.Value).LastOrDefault(), kelvin is null ? Is.Null : Is.EqualTo(kelvin).Within(1e-6));
    }

    [Test]
    public void A_word_with_the_error_flag_is_suspect()
    {
        using Wired rig = new Wired(Sensor).Open().Run(0.5);
        rig.World.Strike("device-restart");

        Assert.That(rig.Run(0.2).Readings[^1].Suspect, Is.True);
        Assert.That(rig.Run(0.3).Readings[^1], Has.Property("Suspect").False.And.Property("Value").EqualTo(293.15).Within(0.3));
    }

    [Test]
    public void A_bus_that_is_too_fast_for_it_is_refused()
    {
        using var rig = new Wired(Sensor);
        rig.Hardware.Registers[0x06] = 0xFF_FF_FF;

        Assert.That(() => rig.Open(), Throws.TypeOf<DeviceException>().With.Message.Contains("100 kHz"));
    }
}
