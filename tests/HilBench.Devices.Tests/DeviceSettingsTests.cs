using HilBench.Files;

namespace HilBench.Devices.Tests;

public sealed class DeviceSettingsTests
{
    [TestCase("{ type = 'ina226' }", "type cannot be \"ina226\"")]
    [TestCase("{ type = 'vesc', port = 'a', control = 'speed' }", "missing key \"top_speed\"")]
    [TestCase("{ type = 'vesc', port = 'a', top_current = '9 A' }", "Add control = \"current\"")]
    [TestCase("{ type = 'vesc', port = 'a', control = 'speed', top_speed = '60000 rpm' }", "is not below max_speed")]
    [TestCase("{ type = 'vesc', port = 'a', can = [{ id = 3 }, { id = 3 }] }", "CAN ID behind a is already used")]
    [TestCase("{ type = 'dynamixel', port = 'a' }", "Add a [[devices.servos]] section")]
    [TestCase("{ type = 'dynamixel', port = 'a', servos = [{ id = 254 }] }", "from 0 to 252")]
    [TestCase("{ type = 'kiss', port = 'a', measures = [] }", "is empty")]
    [TestCase("{ type = 'kiss', port = 'a', measures = ['thrust'] }", "cannot be \"thrust\"")]
    [TestCase("{ type = 'e-stop', pin = 4 }, { type = 'relay', pin = 4 }", "this pin is already used at rig.toml:1")]
    [TestCase(
        "{ type = 'ina236', shunt = '2 mohm' }, { type = 'pca9685', outputs = [{ channel = 0, drives = 'esc' }] }",
        "(0x40 on bus 1) is already used")]
    [TestCase("{ type = 'ina219', shunt = '100 mohm' }", "saturates this chip at 3.2 A")]
    [TestCase("{ type = 'ads1115', inputs = [{ pin = 0, voltage_scale = '7 V' }] }", "puts max_voltage outside 0 to 3.3 V")]
    [TestCase("{ type = 'ads1115', inputs = [{ pin = 0, tilt_scale = '100 deg' }] }", "puts min_tilt outside")]
    [TestCase("{ type = 'ads1115', inputs = [{ pin = 0 }] }", "an input has one sensor")]
    [TestCase("{ type = 'hx711', data_pin = 1, clock_pin = 2 }", "either thrust_scale or torque_scale")]
    [TestCase("{ type = 'tachometer', pin = 1, tachometer_pulses = 60 }", "pulses a second")]
    [TestCase("{ type = 'pwm', outputs = [{ channel = 0, drives = 'servo' }] }", "a servo needs its range")]
    [TestCase("{ type = 'pwm', outputs = [{ channel = 0, drives = 'esc', servo_rate = '50 Hz' }] }", "unknown key \"servo_rate\"")]
    [TestCase("{ type = 'pca9685', outputs = [{ channel = 0, drives = 'esc', esc_rate = '400 Hz' }] }", "Set rate for the whole device")]
    public void A_device_that_could_not_work_is_refused_with_its_line_and_the_mend(string devices, string cause) =>
        Assert.That(
            () => Wired.Read(devices), Throws.TypeOf<InputException>().With.Message.StartWith("rig.toml:1").And.Message.Contain(cause));

    [Test]
    public void Every_device_has_a_shipped_example_and_a_section_in_the_manual()
    {
        string rigs = string.Concat(Directory.GetFiles(Checkout.File("benches/rigs")).Select(File.ReadAllText));
        string[] headings = [.. File.ReadLines(Checkout.File("docs/devices.md")).Where(line => line.StartsWith('#'))];

        Assert.That(DeviceCatalog.Names.Where(type => !rigs.Contains($"type = \"{type}\"", StringComparison.Ordinal)), Is.Empty);
        Assert.That(DeviceCatalog.Names.Where(type => !headings.Any(line => line.Contains($"`{type}`", StringComparison.Ordinal))), Is.Empty);
    }
}
