using HilBench.Logs;

namespace HilBench.Identification.Tests;

internal sealed class SteadyFitTests
{
    private static readonly Recording Clean = new Stand().Record();
    private static readonly double[] Speeds = [300, 400, 500, 600, 700, 800, 900, 1000];

    [Test]
    public void A_clean_run_gives_its_coefficients_and_no_warning()
    {
        CalibrationRecord record = Clean.Fit();

        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.1).Percent);
        Assert.That(record.DragCoefficient.Value, Is.EqualTo(Stand.Drag).Within(0.1).Percent);
        Assert.That(record.Efficiency.Value, Is.EqualTo(0.75).Within(0.003));
        Assert.That(record.SupplyVoltage.Value, Is.EqualTo(16).Within(0.01));
        Assert.That(record.SupplyResistance.Value, Is.EqualTo(0.02).Within(2).Percent);
        Assert.That(record.Warnings, Is.Empty);
    }

    [Test]
    public void Untared_cells_mounted_backward_give_the_same_coefficients_and_keep_their_signs()
    {
        CalibrationRecord record = Clean.With(Signal.Thrust, (_, newtons) => 30 - newtons).With(Signal.Torque, (_, torque) => torque - 1)
            .Fit();

        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.1).Percent);
        Assert.That(record.DragCoefficient.Value, Is.EqualTo(Stand.Drag).Within(0.1).Percent);
        Assert.That((record.ThrustCell.Sign, record.TorqueCell.Sign), Is.EqualTo((-1, 1)));
        Assert.That(record.ThrustCell.Offset, Is.EqualTo(30).Within(0.01));
    }

    [Test]
    public void A_log_with_no_rest_is_tared_by_a_fitted_offset()
    {
        CalibrationRecord record =
            Stand.Table((Signal.Speed, Speeds), (Signal.Thrust, Speeds.Select(speed => (Stand.Kf * speed * speed) - 8))).Fit();

        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(1e-6).Percent);
        Assert.That(record.ThrustCell.TaredAtRest, Is.False);
        Assert.That(record.Warnings, Has.One.Contains("not tared"));
    }

    [Test]
    public void A_first_row_of_placeholder_zeros_is_no_tare()
    {
        Recording table = Stand.Table((Signal.Speed, Speeds.Prepend(0)),
            (Signal.Thrust, Speeds.Select(speed => (Stand.Kf * speed * speed) + 8).Prepend(0)));

        Assert.That(table.Fit().ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(1e-6).Percent);
    }

    [Test]
    public void A_stand_that_was_leant_on_after_the_run_does_not_move_the_tare()
    {
        CalibrationRecord record = Clean.With(Signal.Thrust, (time, newtons) => newtons + Math.Max(time - 29, 0)).Fit();

        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.1).Percent);
    }

    [TestCase(true)]
    [TestCase(false)]
    public void Speed_dropouts_and_cell_spikes_are_left_out(bool hasThrottle)
    {
        Recording spoilt = Clean.With(Signal.Speed, (time, speed) => time % 0.7 < 0.012 ? 0.8 * speed : time % 3.1 < 0.06 ? 0 : speed)
            .With(Signal.Thrust, (time, newtons) => time % 1.3 < 0.004 ? 500 : newtons);

        CalibrationRecord record = (hasThrottle ? spoilt : spoilt.Without(Signal.Throttle)).Fit();

        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.2).Percent);
    }

    [Test]
    public void A_wild_row_of_a_table_is_left_out_and_counted()
    {
        Recording table =
            Stand.Table((Signal.Speed, Speeds), (Signal.Thrust, Speeds.Select(speed => speed == 900 ? 1 : Stand.Kf * speed * speed)));

        Assert.That(table.Fit().ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(1e-6).Percent);
        Assert.That(table.Fit().Warnings, Has.One.StartsWith("1 of 8 steady points"));
    }

    [Test]
    public void A_slow_loggers_rows_in_the_middle_of_steps_are_no_steady_points()
    {
        // Every fourth row comes 50 ms into a step.
        double[] times = [.. Enumerable.Range(0, 60).Select(i => (0.5 * i) + 0.07)];

        CalibrationRecord record =
            Stand.Of(Clean.Signals.ToDictionary(each => each.Key, each => new Series(times, [.. times.Select(each.Value.At)]))).Fit();

        Assert.That(record.DragCoefficient.Value, Is.EqualTo(Stand.Drag).Within(0.5).Percent);
        Assert.That(record.Warnings, Is.Empty);
    }

    [Test]
    public void A_sweep_with_no_holds_is_fitted_with_a_warning()
    {
        double[] times = [.. Enumerable.Range(0, 1200).Select(i => i / 100.0)];
        double[] speeds = [.. times.Select(time => Math.Max(0, 200 * (5 - Math.Abs(time - 6))))];
        Recording sweep = Stand.Of(new()
        {
            [Signal.Speed] = new(times, speeds),
            [Signal.Thrust] = new(times, [.. speeds.Select(speed => 2 + (Stand.Kf * speed * speed))]),
        });

        Assert.That(sweep.Fit().ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.5).Percent);
        Assert.That(sweep.Fit().Warnings, Has.One.Contains("never held"));
    }

    [Test]
    public void Loads_taken_while_the_unit_is_tilted_are_not_fitted()
    {
        Recording tilted = Clean.With(Signal.Thrust, (time, newtons) => time is >= 10 and < 16 ? newtons * Math.Cos(0.4) : newtons);
        double[] times = Clean[Signal.Speed].TimeS;
        var signals = new Dictionary<Signal,
            Series>(tilted.Signals)
        { [Signal.Tilt] = new(times, [.. times.Select(time => time is >= 10 and < 16 ? 0.4 : 0)]) };

        Assert.That(Stand.Of(signals).Fit().ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.1).Percent);
    }

    [Test]
    public void Logs_of_one_unit_fit_together_with_their_own_tares_and_signs()
    {
        Recording thrustOnly = new Stand { Seed = 2 }.Record().Without(Signal.Torque).With(Signal.Thrust, (_, newtons) => 4 - newtons);

        FitResult fit = Calibrator.Fit([thrustOnly, Clean], new FitOptions { UnitName = "left" });

        Assert.That(fit.Rotor.Thrust.Points, Has.Count.EqualTo(26));
        Assert.That(fit.Record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.1).Percent);
        Assert.That(fit.Record.DragCoefficient.Value, Is.EqualTo(Stand.Drag).Within(0.1).Percent);
        Assert.That(fit.Record.UnitName, Is.EqualTo("left"));
    }

    [Test]
    public void Ct_and_cp_follow_from_the_diameter_and_the_air()
    {
        CalibrationRecord record = Clean.Fit(new FitOptions { DiameterM = 0.25, AirDensityKgM3 = 1.2 });

        // At 100 turns a second the stand gives 3.948 N and 49.61 W; ρn²D⁴ is 46.875 and ρn³D⁵ is 1171.9.
        Assert.That(record[Figure.Ct].Value, Is.EqualTo(3.948 / 46.875).Within(0.2).Percent);
        Assert.That(record[Figure.Cp].Value, Is.EqualTo(49.61 / 1171.9).Within(0.2).Percent);
        Assert.That(Clean.Fit().NotIdentified["ct"], Does.Contain("diameter"));
    }

    [Test]
    public void The_loss_model_finds_the_terms_that_one_efficiency_misses()
    {
        static double Watts(double speed) => 3 + (0.01 * speed) + (2e-7 * Math.Pow(speed, 3)) + (5e-11 * Math.Pow(speed, 4));

        PowerFit fit = Stand.Table((Signal.Speed, Speeds), (Signal.Voltage, Speeds.Select(_ => 10.0)),
            (Signal.Current, Speeds.Select(speed => Watts(speed) / 10)))
            .Fit().PowerFit;

        Assert.That(new[] { fit.LossModel.IdleW, fit.LossModel.Linear, fit.LossModel.Cubic, fit.LossModel.Quartic },
            Is.EqualTo(new[] { 3, 0.01, 2e-7, 5e-11 }).Within(0.01).Percent);
        Assert.That(fit.ConstantEfficiencyRelativeRms, Is.GreaterThan(0.1));
    }

    [Test]
    public void Intervals_allow_for_errors_that_wander()
    {
        int held = Enumerable.Range(0, 200).Count(seed =>
        {
            var random = new Random(seed);
            double wander = 0;
            double[] x = [.. Enumerable.Range(0, 60).Select(i => 1.0 + (i % 5))];
            return Slope.Fit(x, [.. x.Select(value => (2 * value) + (wander = (0.7 * wander) + random.NextDouble() - 0.5))]).Holds(2);
        });

        // An interval for independent errors holds about 120.
        Assert.That(held, Is.InRange(174, 198));
    }
}
