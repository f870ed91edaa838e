using HilBench.Identification.Exports;
using HilBench.Logs;

namespace HilBench.Identification.Tests;

internal sealed class HomeMadeStandTests
{
    private static readonly double[] Tenths = [.. Enumerable.Range(0, 11).Select(i => i / 10.0)];

    [TestCase(1, 0)]
    [TestCase(-1, 22)]
    public void A_table_without_a_speed_gives_the_flight_stacks_curves_and_the_supply(int sign, double offset)
    {
        double[] thrusts = [.. Tenths.Select(u => 8 * ((0.6 * u * u) + (0.4 * u)))], amps = [.. thrusts.Select(thrust => Math.Pow(thrust, 1.5))];
        CalibrationRecord record = Stand.Table((Signal.Throttle, Tenths), (Signal.Thrust, thrusts.Select(thrust => offset + (sign * thrust))),
            (Signal.Current, amps), (Signal.Voltage, amps.Select(current => 12 - (0.01 * current)))).Fit();
        var export = new Export(record, "", new ExportOptions());

        Assert.That(new[] { record[Figure.MaxThrust].Value, record.SupplyVoltage.Value, record.SupplyResistance.Value },
            Is.EqualTo(new[] { 8, 12, 0.01 }).Within(1e-9));
        Assert.That(record.ThrustPower.Exponent, Is.EqualTo(1.5).Within(0.02));
        Assert.That(Px4Export.Write(export), Does.Contain("THR_MDL_FAC\t0.6\t"));

        // From 0.2 to 0.9, the curve is 0.6 × 0.7² s² + 0.7 × (0.4 + 2 × 0.6 × 0.2) s.
        Assert.That(ArduPilotExport.Curve(export, new ThrottleRange(0.2, 0.9)).Factor, Is.EqualTo(0.294 / (0.294 + 0.448)).Within(0.003));
        ThinDataTests.AssertSound(record);
    }

    [Test]
    public void A_stream_without_a_speed_gives_the_thrust_s_own_lag([Values] bool hasThrottle)
    {
        Recording run = new Stand { Throttles = [0, 0.8, 0.9, 1, 0.9, 0.8, 0], Noise = 0.0005 }.Record().Without(Signal.Speed);

        CalibrationRecord record = (hasThrottle ? run : run.Without(Signal.Throttle)).Fit();

        Assert.That(record[Figure.MaxThrust].Value, Is.EqualTo(10).Within(0.02));
        Assert.That(record[Figure.ThrustLagUp].Value, Is.EqualTo(Stand.LagUp).Within(8).Percent);
        Assert.That(record[Figure.ThrustLagDown].Value, Is.EqualTo(Stand.LagDown).Within(8).Percent);
        Assert.That(record[Figure.MomentRatio].Value, Is.EqualTo(Stand.Drag / Stand.Kf).Within(1).Percent);
        Assert.That(record.TimeConstantUp, Is.Null);
    }

    [Test]
    public void A_dead_cell_without_a_speed_gives_nothing()
    {
        var random = new Random(1);

        Assert.That(new Stand().Record().Without(Signal.Speed).With(Signal.Thrust, (_, _) => 3 + random.NextDouble()).Fit().Figures, Is.Empty);
    }

    [TestCase("pulse")]
    [TestCase("signed throttle")]
    [TestCase("signed speed")]
    [TestCase("signed thrust")]
    public void A_reversible_rotor_gives_forward_as_its_main_figures(string told)
    {
        double[] commands = [.. Enumerable.Range(-10, 21).Select(i => i / 10.0)];
        Recording table = Stand.Table(
            (Signal.Throttle, commands.Select(u => told == "pulse" ? 0.5 + (0.4 * u) : u)),
            (Signal.Speed, commands.Select(u => 1000 * (told == "signed speed" ? u : Math.Abs(u)))),
            (Signal.Thrust, commands.Select(u => u * u * (u > 0 ? 10 : -6))));

        CalibrationRecord record = (told is "pulse" or "signed throttle" ? table : table.Without(Signal.Throttle)).Fit();

        Assert.That(new[] { record.ThrustCoefficient.Value, record[Figure.ReverseThrustCoefficient].Value },
            Is.EqualTo(new[] { 1e-5, 6e-6 }).Within(1e-12));
        Assert.That(record.Warnings, Is.Empty);
        ThinDataTests.AssertSound(record);
    }

    [Test]
    public void A_reversible_stream_keeps_its_forward_lags()
    {
        Recording oneWay = new Stand { Throttles = [0, 0.5, 0.7, 0.9, 0.7, 0, 0.4, 0.6, 0.8, 1, 0, 0.6, 0.8, 0.6, 0] }.Record();
        static bool IsBack(double time) => time is >= 12 and < 21;

        CalibrationRecord record = oneWay.With(Signal.Throttle, (time, u) => 0.5 + (IsBack(time) ? -0.4 * u : 0.4 * u))
            .With(Signal.Thrust, (time, thrust) => IsBack(time) ? -0.7 * thrust : thrust).Fit();

        Assert.That(record[Figure.NeutralThrottle].Value, Is.EqualTo(0.5));
        Assert.That(new[] { record.ThrustCoefficient.Value, record[Figure.ReverseThrustCoefficient].Value, record.TimeConstantUp.Value },
            Is.EqualTo(new[] { Stand.Kf, 0.7 * Stand.Kf, Stand.LagUp }).Within(2).Percent);
    }

    [Test]
    public void Thrust_that_crosses_zero_is_a_neutral_only_where_it_is_flat_there([Values] bool isReversible)
    {
        double Thrust(double u) => isReversible ? 40 * (u - 0.5) * Math.Abs(u - 0.5) : (10 * u * u) - 2.5;

        CalibrationRecord record = Stand.Table((Signal.Throttle, Tenths), (Signal.Thrust, Tenths.Select(Thrust))).Fit();

        Assert.That(record[Figure.MaxThrust].Value, Is.EqualTo(10).Within(1e-9));
        Assert.That(record[Figure.ReverseMaxThrust]?.Value, isReversible ? Is.EqualTo(10).Within(1e-9) : Is.Null);
    }

    [Test]
    public void A_start_a_hold_and_a_coast_give_one_speed_s_kf_and_a_start_up_delay_but_no_lag()
    {
        CalibrationRecord record = new Stand { Throttles = [0, 0.6, 0] }.Record().Fit();

        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.3).Percent);
        Assert.That(record[Figure.StartDelay].Value, Is.EqualTo(Stand.DeadTime).Within(0.003));
        Assert.That(new[] { record.TimeConstantUp, record.TimeConstantDown, record.DeadTime }, Is.All.Null);
        Assert.That(record.Warnings, Has.One.StartsWith("The thrust coefficient is from one speed"));
    }
}
