using HilBench.VirtualRig.Bme280;

namespace HilBench.Devices.Tests.Bme280;

public sealed class Bme280Tests
{
    private const string Sensor = "{ type = 'bme280' }";

    // Bosch's worked example: 519888 and 415148 counts are 25.08 °C and 100653.27 Pa.
    [Test]
    public void The_twin_gives_the_counts_of_the_data_sheets_example()
    {
        (int temperature, int pressure, _) = Bme280Trim.Counts(25.0825, 100_653.27, 0.5);

        Assert.That((temperature, pressure), Is.EqualTo((519_888, 415_148)).Within(16));
    }

    // The twin's air is 1.225 kg/m3 at 20 °C and 45 %, and it reads 0.8 K warm.
    [Test]
    public void It_reads_the_air_and_works_out_its_density()
    {
        using Wired rig = new Wired(Sensor).Open().Run(1);
        double Latest(Channel channel) => rig.Since(1, channel, SensorRole.WholeRig)[^1].Value;

        Assert.That(Latest(Channel.AirTemperature), Is.EqualTo(293.95).Within(0.05));
        Assert.That(Latest(Channel.AirHumidity), Is.EqualTo(0.43).Within(0.01));
        Assert.That(Latest(Channel.AirDensity), Is.EqualTo(1.225).Within(0.3).Percent);
    }

    [Test]
    public void What_its_registers_hold_at_the_start_and_after_a_restart_is_never_published()
    {
        using Wired rig = new Wired(Sensor).Open().Run(1.1);
        rig.World.Strike("device-restart");
        rig.Run(1);

        Assert.That(rig.Since(3, Channel.AirDensity, SensorRole.WholeRig).Select(each => each.Value), Is.All.EqualTo(1.225).Within(0.3).Percent);
        Assert.That(rig.Since(0.7, Channel.AirDensity, SensorRole.WholeRig), Is.Not.Empty);
    }

    [Test]
    public void Its_silence_is_no_fault_of_the_rig()
    {
        using Wired rig = new Wired(Sensor).Open().Arm();
        rig.World.Strike("link-loss");

        Assert.That(rig.Run(2).Device.Fault, Is.Null);
        Assert.That(rig.Since(2, Channel.AirDensity, SensorRole.WholeRig), Is.Empty);
    }

    [Test]
    public void A_bmp280_in_its_place_is_named()
    {
        using var rig = new Wired(Sensor);
        rig.Hardware.Registers[0xD0] = 0x58;

        Assert.That(() => rig.Open(), Throws.TypeOf<DeviceException>().With.Message.Contains("is a BMP280"));
    }
}
