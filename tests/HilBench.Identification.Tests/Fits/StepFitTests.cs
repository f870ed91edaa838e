using HilBench.Logs;

namespace HilBench.Identification.Tests;

internal sealed class StepFitTests
{
    private static readonly Recording Clean = new Stand().Record();

    [Test]
    public void Steps_give_both_lags_the_dead_time_and_the_inertia()
    {
        CalibrationRecord record = Clean.Fit();

        Assert.That(record.TimeConstantUp.Value, Is.EqualTo(Stand.LagUp).Within(2).Percent);
        Assert.That(record.TimeConstantDown.Value, Is.EqualTo(Stand.LagDown).Within(2).Percent);
        Assert.That(record.DeadTime.Value, Is.EqualTo(Stand.DeadTime).Within(0.001));
        Assert.That(record.Inertia.Value, Is.EqualTo(Stand.Inertia).Within(1).Percent);
        Assert.That(record.InertiaOverEfficiency.Value, Is.EqualTo(Stand.Inertia / 0.75).Within(2).Percent);
        Assert.That(record.Braking.Regenerates, Is.False);
    }

    // Uncorrected, 50 ms would take a fifth off the inertia.
    [TestCase(true)]
    [TestCase(false)]
    public void A_late_torque_cell_does_not_bias_the_inertia(bool hasThrust)
    {
        Recording late = new Stand { CellDelayS = 0.05 }.Record();

        Assert.That((hasThrust ? late : late.Without(Signal.Thrust)).Fit().Inertia.Value, Is.EqualTo(Stand.Inertia).Within(3).Percent);
    }

    [Test]
    public void Without_torque_only_the_ratios_to_efficiency_are_given()
    {
        CalibrationRecord record = Clean.Without(Signal.Torque).Fit();

        Assert.That(new[] { record.Inertia, record.DragCoefficient, record.Efficiency }, Is.All.Null);
        Assert.That(record.NotIdentified["inertia"], Does.Contain("only J/η and d/η"));
        Assert.That(record.DragOverEfficiency.Value, Is.EqualTo(Stand.Drag / 0.75).Within(0.5).Percent);
        Assert.That(record.Envelope.Upper(700), Is.EqualTo(Clean.Fit().Envelope.Upper(700)).Within(3).Percent);
    }

    [Test]
    public void Without_a_throttle_the_lags_are_found_and_the_dead_time_is_not()
    {
        CalibrationRecord record = Clean.Without(Signal.Throttle).Fit();

        Assert.That(record.TimeConstantUp.Value, Is.EqualTo(Stand.LagUp).Within(3).Percent);
        Assert.That(record.Inertia.Value, Is.EqualTo(Stand.Inertia).Within(2).Percent);
        Assert.That(record.DeadTime, Is.Null);
        Assert.That(record.NotIdentified["dead_time"], Does.Contain("No throttle"));
    }

    [Test]
    public void Without_a_clock_there_are_no_lags()
    {
        CalibrationRecord record = Stand.Table([.. Clean.Signals.Select(each => (each.Key, each.Value.Values.AsEnumerable()))]).Fit();

        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.1).Percent);
        Assert.That(record.NotIdentified["time_constant_up"], Does.Contain("no clock"));
    }

    [TestCase(400)]
    [TestCase(625)]
    [TestCase(850)]
    public void The_measured_envelope_is_that_of_the_largest_steps(double speed)
    {
        MeasuredEnvelope envelope = Clean.Fit().MeasuredEnvelope;

        Assert.That(envelope.Upper(speed), Is.EqualTo((1000 - speed) / Stand.LagUp).Within(5).Percent);
        Assert.That(envelope.Lower(speed), Is.EqualTo((250 - speed) / Stand.LagDown).Within(5).Percent);
    }

    [Test]
    public void Limit_curves_stay_inside_what_the_rotor_can_do_and_draw_it_to_any_equilibrium(
        [Values(300, 450, 650, 800, 950)] double equilibrium)
    {
        FittedCurves fitted = Clean.Fit().LimitCurvesFor(equilibrium);

        Assert.That(fitted.Warning, Is.Null);
        Assert.That(fitted.Curves.Upper(equilibrium),
            Is.GreaterThan(0.5 * Math.Min((1000 - equilibrium) / Stand.LagUp, (equilibrium - 250) / Stand.LagDown)));
        for (double speed = 255; speed < 1000; speed += 10)
        {
            double upper = fitted.Curves.Upper(speed), lower = fitted.Curves.Lower(speed);
            Assert.That(upper, Is.InRange(0, 1.03 * (1000 - speed) / Stand.LagUp));
            Assert.That(lower, Is.InRange(1.03 * (250 - speed) / Stand.LagDown, 0));
            Assert.That(Math.Sign(upper + lower), Is.EqualTo(Math.Sign(equilibrium - speed)));
        }
    }

    [Test]
    public void An_equilibrium_beyond_the_measured_speeds_gets_a_reason_and_no_curves()
    {
        CalibrationRecord record = Clean.Fit(new FitOptions { EquilibriumSpeedRadPerS = 1200 });

        Assert.That(record.LimitCurves, Is.Null);
        Assert.That(record.NotIdentified["limit_curves"], Does.Contain("11459 RPM"));
    }

    [Test]
    public void With_no_step_down_the_lower_curve_rests_on_drag_and_says_so()
    {
        CalibrationRecord record = new Stand { Throttles = [0, 0.2, 0.4, 0.6, 0.8, 1] }.Record().Fit();

        Assert.That(record.LimitCurves.Lower(800), Is.InRange(-Stand.Drag * 800 * 800 / Stand.Inertia, 0));
        Assert.That(record.Warnings, Has.One.Contains("drag alone").And.One.Contains("only small steps"));
    }
}
