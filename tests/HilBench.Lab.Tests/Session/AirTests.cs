using HilBench.Files;
using UnitsNet;

namespace HilBench.Lab.Tests.Session;

internal sealed class AirTests
{
    private static readonly AirNames Names = new("density", "temperature", "pressure", "humidity");

    // The International Standard Atmosphere at sea level and at 2,000 m; then (p - e)/(287.05 T) + e/(461.5 T), for e = 4,247 Pa.
    [TestCase("15C", "1013.25hPa", null, 1.2250)]
    [TestCase("59 °F", "29.921 inHg", "0", 1.2250)]
    [TestCase("275.15 K", "79.495 kPa", null, 1.0065)]
    [TestCase("30 degC", "1013.25 mbar", "100 %", 1.1459)]
    public void The_weather_gives_the_density(string temperature, string pressure, string? humidity, double kgM3) =>
        Assert.That(Air.Parse(Names, null, temperature, pressure, humidity).Resolve(Names, Air.AtABench), Is.EqualTo(kgM3).Within(0.03).Percent);

    [TestCase(null, "20C", null, null, "pressure: is missing")]
    [TestCase(null, null, null, "50", "temperature: is missing")]
    [TestCase(null, "20", "1013hPa", null, "temperature: \"20\" is not a number with a unit")]
    [TestCase(null, "20K", "1013hPa", null, "temperature: is outside")]
    [TestCase(null, "20C", "1013Pa", null, "pressure: a density of 0.012")]
    [TestCase(null, "20C", "1013hPa", "150", "humidity: is outside")]
    [TestCase("1.2", "20C", "1013hPa", null, "density: and the weather both")]
    [TestCase("NaN", null, null, null, "density: ")]
    public void Air_that_is_half_given_or_impossible_is_refused(
        string? density, string? temperature, string? pressure, string? humidity, string start) =>
        Assert.That(
            () => Air.Parse(Names, density, temperature, pressure, humidity).Resolve(Names, Air.AtABench),
            Throws.TypeOf<InputException>().With.Message.StartsWith(start));

    [Test]
    public void A_lab_rigs_air_reaches_its_record_as_the_runs_own()
    {
        using var scratch = new ScratchFolder();
        var options = new LabOptions
        {
            Workspace = scratch.Path,
            AirTemperature = Temperature.FromDegreesCelsius(2),
            AirPressure = Pressure.FromHectopascals(794.95),
        };
        using LabRig rig = LabRig.Open(Checkout.File("benches/rigs/virtual.toml"), options);

        Assert.That(rig.Calibrate().Conditions.OwnAirKgM3, Is.EqualTo(1.0065).Within(0.03).Percent);
    }
}
