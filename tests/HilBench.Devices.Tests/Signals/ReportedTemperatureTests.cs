namespace HilBench.Devices.Tests.Signals;

public sealed class ReportedTemperatureTests
{
    private const string Vesc = "{ type = 'vesc', port = 'a', timeout = '200 ms' }";
    private const string VescWithThermistor = "{ type = 'vesc', port = 'a', timeout = '200 ms', motor_thermistor = true }";

    [Test]
    public void A_vesc_gives_both_temperatures_ten_times_a_second_and_they_rise_with_the_load()
    {
        using Wired rig = new Wired(VescWithThermistor).Open().Arm().Hold(20, 0.9);

        Assert.That(rig.Since(2, Channel.MotorTemperature), Has.Length.EqualTo(20).Within(1));
        Assert.That(rig.Since(1, Channel.MotorTemperature)[^1].Value, Is.EqualTo(rig.Unit.Heat.WindingK).Within(0.2).And.GreaterThan(300));
        Assert.That(rig.Since(1, Channel.EscTemperature)[^1].Value, Is.EqualTo(rig.Unit.Heat.EscK).Within(0.2).And.GreaterThan(303));
    }

    [Test]
    public void A_vesc_is_no_source_of_the_motors_temperature_unless_the_file_gives_it_a_thermistor()
    {
        using Wired rig = new Wired(Vesc).Open().Run(1);

        Assert.That(rig.Settings[0].Measures.Select(role => role.Channel), Has.No.Member(Channel.MotorTemperature));
        Assert.That(rig.Since(1, Channel.MotorTemperature), Is.Empty);
    }

    [Test]
    public void An_open_thermistor_is_no_temperature()
    {
        using Wired rig = new Wired(VescWithThermistor, twins: Vesc).Open().Run(1);

        Assert.That(rig.Since(1, Channel.MotorTemperature).Select(each => each.Suspect), Is.Not.Empty.And.All.True);
    }

    [Test]
    public void An_esc_that_only_ever_sends_zero_has_no_sensor_and_one_that_cools_to_zero_has()
    {
        using var rig = new Wired("{ type = 'kiss', port = 'a' }");
        var port = new ScriptedLink();
        rig.Hardware.Port = port;
        rig.Open();
        byte[] frame = new byte[Devices.Kiss.KissFrame.Bytes];
        foreach (int celsius in (int[])[0, 0, 0, 0, 1, 0])
        {
            new Devices.Kiss.KissFrame(celsius, 12.4, 0.1, 0, 0).Encode(frame);
            port.Deliver(frame);
            rig.Run(0.03);
        }

        Assert.That(
            rig.Readings.Where(each => each.Channel == Channel.EscTemperature).Select(each => (each.Value, each.Suspect)),
            Is.EqualTo(new[] { (273.15, true), (273.15, true), (274.15, false), (273.15, false) }));
    }

    [TestCase(57_600)]
    [TestCase(1_000_000)]
    public void Each_dynamixel_gives_its_temperature_as_often_as_it_promises(int baud)
    {
        using Wired rig = new Wired(
            $"{{ type = 'dynamixel', port = 'a', baud = {baud}, servos = [{{ id = 1, arm = 0 }}, {{ id = 2, arm = 1 }}] }}", arms: 2).Open().Arm(3);
        long period = rig.Settings[0].Measures.First(role => role.Channel == Channel.ServoTemperature).PeriodMicros;

        Reading[] second = rig.Since(2, Channel.ServoTemperature, arm: 1);

        Assert.That(second, Has.Length.GreaterThanOrEqualTo(2e6 / period));
        Assert.That(second.Select(each => each.Value), Is.All.EqualTo(rig.World.Units[1].Heat.ServoK).Within(1));
    }
}
