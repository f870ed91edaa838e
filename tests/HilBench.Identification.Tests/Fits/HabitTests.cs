using HilBench.Logs;

namespace HilBench.Identification.Tests;

/// <summary>The habits of hobby sensors, laid over a recording in closed form.</summary>
internal sealed class HabitTests
{
    private static readonly Recording Clean = new Stand().Record() with { Phases = [new(Phase.Tare, 0, 2), new(Phase.Staircase, 2, 28)] };

    [Test]
    public void A_level_survives_a_tenth_of_its_samples_being_wild_and_keeps_both_sides_of_a_shake()
    {
        double[] wild = [.. Enumerable.Range(0, 60).Select(i => i % 10 == 3 ? 40 : 5 + (0.01 * Math.Sin(i)))];
        double[] shaken = [.. Enumerable.Range(0, 61).Select(i => (i % 2 == 0 ? 6 : 4) + (0.001 * Math.Sin(i)))];

        Assert.That(Level.Of(wild).Mean, Is.EqualTo(5).Within(0.005));
        Assert.That(Level.Of(shaken).Mean, Is.EqualTo(5).Within(0.02));
    }

    [Test]
    public void Wild_cell_samples_move_neither_the_coefficients_nor_the_inertia()
    {
        var random = new Random(1);
        double Spoil(double reading, double full) => random.NextDouble() < 0.05 ? full * Math.Pow(2, random.Next(4)) : reading;

        CalibrationRecord record = Clean.With(Signal.Thrust, (_, newtons) => Spoil(newtons, 15))
            .With(Signal.Torque, (_, torque) => Spoil(torque, 2)).Fit();

        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.1).Percent);
        Assert.That(record.Inertia.Value, Is.EqualTo(Stand.Inertia).Within(2).Percent);
        Assert.That(record.Warnings, Is.Empty);
    }

    [Test]
    public void A_stand_s_ringing_is_not_taken_for_wild_samples()
    {
        double[] times = [.. Enumerable.Range(0, 80).Select(i => i / 80.0)];
        var ringing = new Series(times, [.. times.Select(time => time < 0.2 ? 0 : 1 - (Math.Exp(-8 * (time - 0.2)) * Math.Cos(140 * (time - 0.2))))]);

        Assert.That(WildSamples.Without(ringing, _ => 0.001, 0.001).Count, Is.EqualTo(80));
    }

    [TestCase(0.15)]
    [TestCase(-0.1)]
    public void A_coefficient_that_changes_with_speed_gets_a_curve_and_no_warning(double rise)
    {
        double Factor(double speed) => 1 + (rise * Math.Log(Math.Max(speed, 1) / 600));
        Recording curved = Clean.With(Signal.Thrust, (time, newtons) => newtons * Factor(Clean[Signal.Speed].At(time)));

        CalibrationRecord record = curved.Fit(new FitOptions { EquilibriumSpeedRadPerS = 600 });

        Assert.That(record.HoverThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.3).Percent);
        Assert.That(record.ThrustCurve.At(900).Value, Is.EqualTo(Factor(900) * Stand.Kf).Within(0.3).Percent);
        Assert.That(Math.Abs((record.ThrustCoefficient.Value / Stand.Kf) - 1), Is.GreaterThan(0.03));
        Assert.That(record.Inertia.Value, Is.EqualTo(Stand.Inertia).Within(1).Percent);
        Assert.That(record.Warnings, Is.Empty);
    }

    [Test]
    public void A_hover_speed_beyond_the_curve_gets_a_reason_and_no_figure() => Assert.That(
        Clean.Fit(new FitOptions { EquilibriumSpeedRadPerS = 1200 }).NotIdentified["hover_thrust_coefficient"], Does.Contain("outside the fitted"));

    [Test]
    public void Creep_is_taken_out_of_the_curve()
    {
        double crept = 0;

        // Left in, it would put hover 0.7 % high.
        Recording creeping = Clean.With(Signal.Thrust, (_, newtons) => newtons + (crept += ((0.02 * newtons) - crept) / (200 * 12)));

        Assert.That(creeping.Fit().HoverThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.2).Percent);
    }

    [Test]
    public void A_stand_that_sticks_is_named_and_the_curve_allows_for_it()
    {
        double held = 0;

        CalibrationRecord record = new Stand { Noise = 0.0001 }.Record()
            .With(Signal.Thrust, (_, newtons) => held = Math.Clamp(held, newtons - 0.15, newtons + 0.15)).Fit();

        Assert.That(record.Warnings, Has.One.Match("reads 0.(29|3|31) N differently.* sticks"));
        Assert.That(record.HoverThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.2).Percent);
    }

    [Test]
    public void Start_up_tones_are_no_speed()
    {
        FitResult fit = Calibrator.Fit([Clean.With(Signal.Speed, (time, speed) => time is > 0.3 and < 0.9 ? 2500 : speed)], new FitOptions());

        Assert.That(fit.Rotor.Runs[0].Speed.Top, Is.EqualTo(Stand.TopSpeed).Within(1).Percent);
        Assert.That(fit.Record.ThrustCell.Drift, Is.Not.Null);
        Assert.That(fit.Record.Warnings, Is.Empty);
    }

    [Test]
    public void A_reading_that_sticks_is_the_sensor_s_floor_and_no_windmill()
    {
        CalibrationRecord record = Clean.With(Signal.Speed, (time, speed) => time > 3 ? Math.Max(speed, 120) : speed).Fit();

        Assert.That(record[Figure.SpeedFloor].Value, Is.EqualTo(120).Within(10).Percent);
        Assert.That(record.SpeedRange.MinRadS, Is.EqualTo(250).Within(1).Percent);
        Assert.That(record.Warnings, Is.Empty);
    }

    [Test]
    public void A_rotor_that_coasts_unheard_is_no_tare()
    {
        // From 28 s it loses 60 rad/s each second, so the log ends before it stops.
        static double Coasting(double time) => 250 - (60 * (time - 28));
        Recording deaf = new Stand { Throttles = [.. new Stand().Throttles, 0] }.Record()
            .With(Signal.Speed, (time, speed) => time < 28 ? speed : Coasting(time) > 180 ? Coasting(time) : 0)
            .With(Signal.Thrust, (time, newtons) => time < 28 ? newtons : Stand.Kf * Math.Pow(Coasting(time), 2));

        CalibrationRecord record = deaf.Fit();

        Assert.That(record[Figure.SpeedFloor].Value, Is.EqualTo(180).Within(2).Percent);
        Assert.That(record.ThrustCell.Drift, Is.Null);
        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.1).Percent);
    }

    [TestCase(1.3, false)]
    [TestCase(-0.6, false)]
    [TestCase(0.6, true)]
    [TestCase(-0.6, true)]
    public void The_current_s_zero_comes_from_the_tare_or_from_the_loads_where_it_is_cut_off(double offset, bool isCut)
    {
        CalibrationRecord record = Clean.With(Signal.Current, (_, amps) => isCut ? Math.Max(amps + offset, 0) : amps + offset).Fit();

        Assert.That(record.Efficiency.Value, Is.EqualTo(0.75).Within(0.005));
        Assert.That(record.Warnings, Is.Empty);
    }

    [Test]
    public void Ripple_is_no_braking_current()
    {
        var random = new Random(1);
        double Ripple(double time) => time is > 2 and < 28.3 ? MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.4) : 0;

        CalibrationRecord record = Clean.With(Signal.Current, (time, amps) => amps + Ripple(time)).Fit();

        Assert.That((record.Braking.Regenerates, record.MinCurrent.Value), Is.EqualTo((false, 0)));
        Assert.That(record.Warnings, Is.Empty);
    }

    [Test]
    public void A_filtered_current_does_not_bias_the_inertia_over_efficiency()
    {
        double filtered = 0;

        // Left as it is, the filter would take a third off.
        Estimate estimate = Clean.With(Signal.Current, (_, amps) => filtered += (amps - filtered) / 11).Fit().InertiaOverEfficiency;

        Assert.That(estimate.Value, Is.EqualTo(Stand.Inertia / 0.75).Within(6).Percent);
        Assert.That(estimate.Holds(Stand.Inertia / 0.75), Is.True);
    }

    [Test]
    public void Steps_that_a_stalled_computer_did_not_log_are_left_out_of_the_inertia()
    {
        static Series Stalled(Series series)
        {
            int[] kept = [.. Enumerable.Range(0, series.Count).Where(i => series.TimeS[i] % 4 is < 0.01 or > 0.15)];
            return new Series([.. kept.Select(i => series.TimeS[i])], [.. kept.Select(i => series.Values[i])]);
        }

        Recording gappy = Clean with
        {
            Signals = Clean.Signals.ToDictionary(each => each.Key, each => each.Key == Signal.Throttle ? each.Value : Stalled(each.Value)),
        };

        Assert.That(gappy.Fit().Inertia.Value, Is.EqualTo(Stand.Inertia).Within(1).Percent);
    }

    [Test]
    public void A_probe_is_no_source_of_points_or_steps()
    {
        FitResult fit = Calibrator.Fit([Clean with { Phases = [new(Phase.Tare, 0, 2), new(Phase.Probe, 2, 6), new(Phase.Staircase, 6, 28)] }], new());

        Assert.That(fit.Rotor.Runs[0].Points.Where(point => point.TimeS is > 2 and < 6), Is.Empty);
        Assert.That(fit.Rotor.Steps.Min(step => step.StartS), Is.EqualTo(8).Within(0.01));
    }

    /// <summary>AM32's own firmware: its telemetry is 30 ms apart, averaged over 50 ms and cut at zero. Its model's peak is 36.3 A.</summary>
    [Test]
    public void An_ESC_s_real_telemetry_agrees_with_the_truth_behind_it()
    {
        static CalibrationRecord Fit(string name) =>
            Calibrator.Fit(Logs.Import.LogImport.Read(Checkout.Shared($"traces/{name}"), new Logs.Import.ImportOptions()), new FitOptions()).Record;
        CalibrationRecord truth = Fit("am32-truth.csv"), kiss = Fit("am32-kiss.csv");

        Assert.That(truth.InertiaOverEfficiency.Value, Is.InRange(kiss.InertiaOverEfficiency.Low, kiss.InertiaOverEfficiency.High));
        Assert.That(kiss.MaxCurrent.High, Is.GreaterThan(36.3));
        Assert.That((kiss.Braking.Active, kiss.MinCurrent), Is.EqualTo((true, default(Estimate))));
    }
}
