using HilBench.Files;
using HilBench.Logs;

namespace HilBench.Identification.Tests;

/// <summary>A motor in closed form: throttle × volts × Kv = ω + aω², with thrust kω² and power cω³.</summary>
internal sealed class HoverTests
{
    private const double Kv = 150, Droop = 8e-5, K = 2e-6, C = 3e-8, BenchV = 16;
    private static readonly Vehicle Quad = new(MassKg: 1, Rotors: 4, Battery.Parse("4S 1500mAh", "battery"));

    [Test]
    public void Hover_is_found_at_the_batterys_voltage_and_not_the_benchs([Values] bool hasTachometer)
    {
        CalibrationRecord record = Bench().Fit();
        var hover = new HoverEstimate(hasTachometer ? record : WithoutSpeed(record), Quad);

        double speed = Math.Sqrt(9.80665 / 4 / K), watts = 4 * C * Math.Pow(speed, 3), tolerance = hasTachometer ? 1 : 2;
        double[] volts = [16.8, 14.8, 14, BenchV];
        Assert.That(hover.Cases.Select(each => each.VoltageV), Is.EqualTo(volts).Within(1e-6));
        Assert.That(hover.Cases.Select(each => each.HoverThrottle), Is.EqualTo(volts.Select(v => Drive(speed) / v)).Within(tolerance).Percent);
        Assert.That(hover.Cases.Select(each => each.MaxThrustN), Is.EqualTo(volts.Select(v => K * Math.Pow(Speed(v), 2))).Within(tolerance).Percent);
        Assert.That(hover.HoverPowerW, Is.EqualTo(watts).Within(0.5).Percent);
        Assert.That(hover.FlightTimeS, Is.EqualTo(0.8 * 1.5 * 14.8 / watts * 3600).Within(0.5).Percent);
        Assert.That(hover.Cases.Select(each => each.Extrapolated), Is.EqualTo([true, false, false, false]));
    }

    [Test]
    public void A_battery_that_sags_gives_the_top_thrust_of_the_voltage_it_sags_to()
    {
        HoverCase sagging = new HoverEstimate(Bench().Fit(), Quad with { Battery = Battery.Parse("14.8V,1.5Ah,40mohm", "battery") }).Nominal;

        double volts = 14.8;
        for (int i = 0; i < 100; i++)
        {
            volts = 14.8 - (0.04 * 4 * C * Math.Pow(Speed(volts), 3) / volts);
        }

        Assert.That(sagging.MaxThrustN, Is.EqualTo(K * Math.Pow(Speed(volts), 2)).Within(1.5).Percent);
    }

    [TestCase(1, "6S 1500mAh", 1, "extrapolated from the test's 16.0 to 16.0 V")]
    [TestCase(1, "4S 1500mAh", 0.4, "The hover figures are extrapolated")]
    [TestCase(0.02, "4S 1500mAh", 1, "The hover figures are extrapolated")]
    [TestCase(1, "3S 1500mAh", 0.9, "A top thrust is extrapolated")]
    public void What_lies_beyond_the_test_is_said(double massKg, string battery, double topThrottle, string warning) => Assert.That(
        new HoverEstimate(Bench(topThrottle).Fit(), new Vehicle(massKg, 4, Battery.Parse(battery, "battery"))).Warnings(ThrustUnit.Grams),
        Has.Some.Contains(warning));

    [Test]
    public void A_vehicle_that_is_too_heavy_gets_no_flight_time()
    {
        var hover = new HoverEstimate(Bench().Fit(), Quad with { MassKg = 3.4 });

        Assert.That((hover.CanHover, hover.FlightTimeS, hover.Nominal.HoverThrottle), Is.EqualTo((false, (double?)null, (double?)null)));
    }

    [TestCase(Signal.Voltage, "logged no voltage")]
    [TestCase(Signal.Throttle, "logged no throttle")]
    [TestCase(Signal.Thrust, "measured no thrust")]
    public void The_benchs_figures_never_pass_for_the_batterys(Signal lacking, string warning)
    {
        var hover = new HoverEstimate(Bench().Without(lacking).Fit(), Quad);

        Assert.That(hover.Nominal, Is.Null);
        Assert.That(hover.Warnings(ThrustUnit.Grams), Has.Some.Contains(warning));
    }

    [TestCase("4s1500mAh", 14.8, 5400, 0)]
    [TestCase("5 Ah, 21.6 V, 60 mΩ", 21.6, 18000, 0.06)]
    public void A_battery_is_read_as_people_write_it(string text, double volts, double coulombs, double ohms)
    {
        Battery battery = Battery.Parse(text, "--battery");

        Assert.That(new[] { battery.NominalV, battery.CapacityC, battery.Ohms }, Is.EqualTo(new[] { volts, coulombs, ohms }).Within(1e-6));
    }

    [Test]
    public void Any_other_battery_is_refused(
        [Values("", "4S", "1500mAh", "4S 1500", "4S 14.8V 1Ah", "14,8V 1Ah", "-4S 1Ah", "0S 1Ah", "4.5S 1Ah", "4S 1Ah 100C", "4S 0mAh")]
        string text) =>
        Assert.That(Assert.Throws<InputException>(() => Battery.Parse(text, "--battery")).Message, Does.StartWith("--battery"));

    private static double Drive(double speed) => (speed + (Droop * speed * speed)) / Kv;

    private static double Speed(double volts) => (Math.Sqrt(1 + (4 * Droop * Kv * volts)) - 1) / (2 * Droop);

    private static CalibrationRecord WithoutSpeed(CalibrationRecord record) =>
        new() { SteadyPoints = [.. record.SteadyPoints.Select(point => point with { SpeedRadS = null })] };

    private static Recording Bench(double topThrottle = 1)
    {
        double[] throttles = [0, .. Enumerable.Range(2, 9).Select(i => topThrottle * i / 10)];
        double[] speeds = [.. throttles.Select(each => Speed(each * BenchV))];
        return Stand.Table(
            (Signal.Throttle, throttles), (Signal.Speed, speeds), (Signal.Thrust, speeds.Select(speed => K * speed * speed)),
            (Signal.Voltage, speeds.Select(_ => BenchV)), (Signal.Current, speeds.Select(speed => C * Math.Pow(speed, 3) / BenchV)));
    }
}
