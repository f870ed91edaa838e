using System.Globalization;
using CsCheck;

namespace HilBench.Files.Tests;

public sealed class DimensionTests
{
    // The factors are the units' definitions: g = 9.80665 m/s², 1 lb = 0.45359237 kg, 1 in = 25.4 mm.
    private static readonly (Dimension Dimension, string Text, double Si)[] Known =
    [
        (Dimension.Current, "17 A", 17),
        (Dimension.Current, "−250mA", -0.25),
        (Dimension.RotationalSpeed, "60 RPM", 2 * Math.PI),
        (Dimension.RotationalAcceleration, "30 rpm/s", Math.PI),
        (Dimension.Angle, "180°", Math.PI),
        (Dimension.Force, "1000 gf", 9.80665),
        (Dimension.Force, "1 lbf", 0.45359237 * 9.80665),
        (Dimension.Torque, "2 N·m", 2),
        (Dimension.Torque, "1 kgf⋅cm", 0.0980665),
        (Dimension.Inertia, "4500 g cm²", 4.5e-4),
        (Dimension.Length, "10 in", 0.254),
        (Dimension.Time, "1500 \u00B5s", 1.5e-3),
        (Dimension.Time, " 1500\u00A0\u03BCs ", 1.5e-3),
        (Dimension.Resistance, "2 mΩ", 0.002),
        (Dimension.Share, "55%", 0.55),
    ];

    [Test]
    public void A_quantity_is_read_however_its_unit_is_spelt()
    {
        foreach ((Dimension dimension, string text, double si) in Known)
        {
            Assert.That(dimension.Parse(text, "here"), Is.EqualTo(si).Within(1e-7).Percent, text);
        }
    }

    [TestCase("17", "not a number with a unit")]
    [TestCase("17,5 A", "decimal point")]
    [TestCase("1.700.0 A", "decimal point")]
    [TestCase("NaN A", "not a number with a unit")]
    [TestCase("1e999 A", "too large")]
    [TestCase("17 V", "\"V\" is not a unit of current")]
    public void What_is_no_current_is_refused_with_an_example(string text, string cause) =>
        Assert.That(
            () => Dimension.Current.Parse(text, "rig.toml:3"),
            Throws.TypeOf<InputException>().With.Message.StartsWith("rig.toml:3: ").And.Message.Contains(cause).And.Message.Contains("17 A"));

    [Test]
    public void Any_number_comes_back_as_it_was_written() => Gen.Double[-1e9, 1e9].Check(volts =>
        Assert.That(Dimension.Voltage.Parse($"{volts.ToString("R", CultureInfo.InvariantCulture)} V", "here"), Is.EqualTo(volts)));
}
