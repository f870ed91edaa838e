using CsCheck;
using HilBench.Bench.Rigs;
using HilBench.Files;

namespace HilBench.Bench.Tests.Rigs;

public sealed class RigFileTests
{
    [Test]
    public void Every_shipped_rig_is_read() =>
        Assert.That(ShippedFiles.Names("rigs").Select(name => RigFile.Parse(ShippedFiles.Text(name), name).Arms), Is.Not.Empty.And.All.Not.Empty);

    [Test]
    public void No_limit_may_be_left_out(
        [Values("max_current", "max_speed", "min_voltage", "max_voltage", "max_thrust", "min_tilt", "max_tilt")] string key) =>
        Assert.That(
            () => VirtualBench.Rig("virtual", ($"\n{key} =", $"\n# {key} =")),
            Throws.TypeOf<InputException>().With.Message.Contains($"missing key \"{key}\" in [limits]. Add a line like {key} = \""));

    [Test]
    public void Only_a_rig_that_tilts_needs_tilt_limits()
    {
        static (string, string)[] Without(params string[] keys) => [.. keys.Select(key => ($"\n{key} =", $"\n# {key} ="))];
        (string, string)[] limits = Without("min_tilt", "max_tilt");
        (string, string)[] servo = Without("servo_pulse", "servo_angle", "servo_rate"), sensor = Without("tilt_scale", "tilt_zero");

        Assert.That(VirtualBench.Rig("virtual", [.. limits, .. servo, .. sensor]).Limits.Window(Channel.Tilt), Is.EqualTo((0.0, 0.0)));
        Assert.That(() => VirtualBench.Rig("virtual", [.. limits, .. sensor]), Throws.TypeOf<InputException>().With.Message.Contains("min_tilt"));
        Assert.That(() => VirtualBench.Rig("virtual", [.. limits, .. servo]), Throws.TypeOf<InputException>().With.Message.Contains("min_tilt"));
    }

    [TestCase("max_current = \"25 A\"", "max_current = 25", "needs a unit of current")]
    [TestCase("max_current = \"25 A\"", "max_current = \"-25 A\"", "above zero")]
    [TestCase("max_current = \"25 A\"", "max_current = \"40 A\"", "could never trip")]
    [TestCase("min_voltage = \"19 V\"", "min_voltage = \"29 V\"", "not below max_voltage")]
    [TestCase("max_tilt = \"120 deg\"", "max_tilt = \"150 deg\"", "does not cover")]
    [TestCase("poles = 14", "poles = 7", "must be even")]
    [TestCase("poles = 14", "", "missing key \"poles\"")]
    [TestCase("loop_rate = \"200 Hz\"", "loop_rate = \"2 kHz\"", "from 50 Hz to 1000 Hz")]
    [TestCase("cell = \"fixed\"", "cell = \"turns-with-arm\"", "missing key \"unit_mass\"")]
    [TestCase("type = \"bench-board\"", "type = \"benchboard\"", "Did you mean \"bench-board\"?")]
    [TestCase("voltage_scale =", "# voltage_scale =", "nothing measures the voltage")]
    [TestCase("[[arms]]", "[arms]", "double brackets")]
    public void A_rig_that_could_not_be_run_safely_is_refused_at_its_line(string old, string wrong, string cause) =>
        Assert.That(
            () => VirtualBench.Rig("virtual", (old, wrong)),
            Throws.TypeOf<InputException>().With.Message.Match(@"^virtual\.toml:\d+: ").And.Message.Contains(cause));

    [Test]
    public void A_rig_on_other_ports_is_opened_as_a_real_one()
    {
        RigSpec rig = VirtualBench.Rig().OnPorts(["COM7"]);

        Assert.That((rig.Virtual, rig.Devices[0].Name), Is.EqualTo(((object)null, "bench-board on COM7")));
        Assert.That(() => VirtualBench.Rig().OnPorts(["COM7", "COM8"]), Throws.TypeOf<InputException>());
    }

    [Test]
    public void Any_value_in_any_key_is_read_or_refused_in_one_line()
    {
        string[] lines = ShippedFiles.Text("rigs/virtual.toml").Split('\n');
        int[] keyed = [.. Enumerable.Range(0, lines.Length).Where(line => lines[line].Contains(" = ", StringComparison.Ordinal))];
        string[] values = ["0", "-1", "nan", "1e300", "true", "''", "'0 V'", "'1e14 A'", "'-5 deg'", "[]", "[1, 2]", "['1 ms']", "{}", "2020-01-01"];
        Gen.Select(Gen.Int[0, keyed.Length - 1].Select(i => keyed[i]), Gen.Int[0, values.Length - 1].Select(i => values[i])).Check(
            edit =>
            {
                string[] edited = [.. lines];
                edited[edit.Item1] = $"{lines[edit.Item1].Split(" = ")[0]} = {edit.Item2}";
                try
                {
                    Lab.RigOpener.Virtual(RigFile.Parse(string.Join('\n', edited), "rig.toml"), new()).Dispose();
                }
                catch (InputException error)
                {
                    Assert.That(error.Message, Does.Match(@"^rig\.toml:\d+: [^\n]+$"));
                }
            },
            cases: 500);
    }
}
