using CsCheck;
using HilBench.Files.Toml;

namespace HilBench.Files.Tests;

public sealed class PropellerSizeTests
{
    [TestCase("10x4.5", 254, 114.3, null)]
    [TestCase(" 10 X 4.5 ", 254, 114.3, null)]
    [TestCase("10×4.5", 254, 114.3, null)]
    [TestCase("10\" x 4.5\"", 254, 114.3, null)]
    [TestCase("10x4.5 in", 254, 114.3, null)]
    [TestCase("10x4.5MR", 254, 114.3, null)]
    [TestCase("5x4.3x3", 127, 109.22, 3)]
    [TestCase("5*4.3-3", 127, 109.22, 3)]
    [TestCase("65x38 mm", 65, 38, null)]
    [TestCase("65mm x 1.5in", 65, 38.1, null)]
    [TestCase("254 mm", 254, null, null)]
    public void A_size_is_read_as_people_write_it(string text, double diameterMm, double? pitchMm, int? blades)
    {
        PropellerSize size = PropellerSize.Parse(text, "size");

        Assert.That((1000 * size.DiameterM, 1000 * size.PitchM ?? 0, size.Blades), Is.EqualTo((diameterMm, pitchMm ?? 0, blades)).Within(1e-9));
        Assert.That(TomlFile.Parse($"diameter = '{text}'", "rig.toml")["diameter"].Positive(Dimension.Diameter), Is.EqualTo(size.DiameterM));
    }

    [Test]
    public void What_could_be_misread_is_refused([Values("10", "1045", "57x20", "10x4,5", "10x", "0x4", "5x4x1", "10x4.5 ft", "")] string text) =>
        Assert.That(() => PropellerSize.Parse(text, "size"), Throws.TypeOf<InputException>().With.Message.StartWith($"size: \"{text}\""));

    [Test]
    public void Any_text_is_a_finite_size_or_is_refused() => Gen.String[Gen.Char["0159.x×*- inm\"E"], 0, 12].Check(
        text =>
        {
            try
            {
                Assert.That(double.IsFinite(PropellerSize.Parse(text, "size").DiameterM));
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.StartWith("size: "));
            }
        },
        cases: 2000);

    [Test]
    public void A_choice_is_read_in_any_case() =>
        Assert.That(TomlFile.Parse("spin = 'CCW'", "airframe.toml")["spin"].Choice("cw", "ccw"), Is.EqualTo("ccw"));
}
