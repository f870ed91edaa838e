using HilBench.Logs.Import;

namespace HilBench.Identification.Tests;

/// <summary>
/// Logs that others recorded. The spans are those of plain least squares, through the origin and with an offset.
/// They were rounded to three figures, so each is widened by half a percent.
/// </summary>
internal sealed class PublicLogTests
{
    private const string Continuous = "Log_2019-11-05_171350.csv", Esc = "f40_steps_5-2.csv", Sagging = "a1_11.csv";
    private const string Tiny = "StepsTest_2020-05-23_154840.csv", Quad = "cf21_stock2.csv", Uiuc = "apce_10x7_static_pg0811.txt";
    private const string Servo = "2024-10-26_12h24m55.json";

    [TestCase(Continuous, "thrust_coefficient", 4.42e-6, 4.58e-6)]
    [TestCase(Continuous, "drag_coefficient", 5.88e-8, 5.97e-8)]
    [TestCase(Esc, "time_constant_up", 0.026, 0.041)]
    [TestCase(Esc, "inertia_over_efficiency", 0.8e-5, 2.0e-5)]
    [TestCase(Sagging, "thrust_coefficient", 1.13e-6, 1.17e-6)]
    [TestCase(Tiny, "thrust_coefficient", 6.51e-8, 6.75e-8)]
    [TestCase(Tiny, "drag_coefficient", 4.82e-10, 5.13e-10)]
    [TestCase(Quad, "thrust_coefficient", 1.90e-8, 2.02e-8)]
    [TestCase(Uiuc, "thrust_coefficient", 1.43e-5, 1.49e-5)]
    [TestCase(Uiuc, "drag_coefficient", 2.64e-7, 2.71e-7)]
    public void A_figure_lands_in_its_expected_span(string log, string key, double low, double high) =>
        Assert.That(Fit(log).Figures.Single(each => each.Key.Key == key).Value.Value, Is.InRange(0.995 * low, 1.005 * high));

    [TestCase(Esc, "time_constant_down", 0.045)]
    [TestCase(Servo, "servo_time_constant", 0.030)]
    [TestCase(Servo, "servo_dead_time", 0.017)]
    [TestCase(Servo, "servo_rate_limit", 7.6)]
    public void An_interval_holds_its_expected_value(string log, string key, double expected)
    {
        Estimate estimate = Fit(log).Figures.Single(each => each.Key.Key == key).Value;

        Assert.That(expected, Is.InRange(estimate.Low, estimate.High));
    }

    [Test]
    public void The_servos_rate_limit_explains_what_a_lag_cannot()
    {
        ServoFit fit = Fit(Servo).ServoFit;

        Assert.That(new[] { fit.LagOnlyRmsRad, fit.RmsRad }, Is.EqualTo(new[] { 0.056, 0.021 }).Within(0.002));
    }

    [Test]
    public void The_loss_model_is_within_six_percent([Values(Continuous, Esc, Sagging, Tiny, Quad)] string log) =>
        Assert.That(Fit(log).PowerFit.RelativeRms, Is.LessThan(0.06));

    [TestCase(Esc, "thrust_coefficient")]
    [TestCase(Esc, "inertia")]
    [TestCase(Sagging, "drag_coefficient")]
    [TestCase(Sagging, "time_constant_up")]
    [TestCase(Quad, "time_constant_up")]
    public void What_a_log_cannot_give_has_a_reason(string log, string key) => Assert.That(Fit(log).NotIdentified, Does.ContainKey(key));

    [Test]
    public void Only_the_log_with_negative_current_regenerates() =>
        Assert.That((Fit(Esc).Braking.Regenerates, Fit(Continuous).Braking.Regenerates), Is.EqualTo((true, false)));

    [Test]
    public void The_sagging_supply_is_named() => Assert.That(Fit(Sagging).Warnings, Has.One.Contains("to 8.3 V"));

    [Test]
    public void Every_record_is_sound([Values(Continuous, Esc, Sagging, Tiny, Quad, Uiuc, Servo)] string log) =>
        ThinDataTests.AssertSound(Fit(log));

    private static CalibrationRecord Fit(string log) =>
        Calibrator.Fit(LogImport.Read(Checkout.Shared($"public-logs/{log}"), new ImportOptions()), new FitOptions()).Record;
}
