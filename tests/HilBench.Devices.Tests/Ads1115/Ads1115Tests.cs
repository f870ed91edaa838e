namespace HilBench.Devices.Tests.Ads1115;

public sealed class Ads1115Tests
{
    private const string Converter = """
        { type = 'ads1115', inputs = [
          { pin = 0, voltage_scale = '11 V' },
          { pin = 2, current_scale = '25 A', current_zero = '1.65 V' },
          { pin = 3, tilt_scale = '-100 deg', tilt_zero = '1.65 V' }] }
        """;

    [Test]
    public void It_asks_for_each_pin_in_turn_with_the_data_sheets_bits_and_scales_the_result()
    {
        using var rig = new Wired(Converter);
        rig.Hardware.Registers[0] = 0x4000;

        rig.Open();

        Assert.That(rig.Hardware.Written[..4], Is.EqualTo(new[] { "01 C3 E3", "01 E3 E3", "01 F3 E3", "01 C3 E3" }));
        Assert.That((rig.Mean(Channel.Voltage), rig.Mean(Channel.Current)), Is.EqualTo((2.048 * 11, (2.048 - 1.65) * 25)).Within(1e-9));
    }

    [Test]
    public void No_input_is_taken_for_another_even_across_a_restart()
    {
        using Wired rig = new Wired(Converter).Open();
        (rig.Unit.Motor.Throttle, rig.Unit.Servo.GoalRad) = (0.7, 1);

        rig.Run(3).World.Strike("device-restart");
        rig.Run(0.1);

        Assert.That(
            rig.Since(0.3, Channel.Voltage).Select(each => each.Value), Has.Exactly(0).Not.EqualTo(rig.Unit.Motor.SupplyV).Within(0.1));
        Assert.That(rig.Since(0.3, Channel.Current).Select(each => each.Value), Has.All.EqualTo(rig.Unit.Motor.SupplyCurrentA).Within(0.4));
        Assert.That(rig.Since(0.3, Channel.Tilt).Select(each => each.Value), Has.All.EqualTo(1).Within(0.01));
        Assert.That(rig.Since(0.3, Channel.Tilt), Has.Length.EqualTo(40).Within(2));
    }
}
