using HilBench.Logs;

namespace HilBench.Identification.Tests;

/// <summary>The clean run that these spoil gives no warning at all.</summary>
internal sealed class WarningTests
{
    private static readonly Recording Clean = new Stand().Record();

    [TestCase(2, "impossible")]
    [TestCase(1 / 3.5, "unlikely")]
    public void A_wrong_pole_count_shows_in_the_efficiency(double scale, string word) =>
        Assert.That(Clean.With(Signal.Speed, (_, speed) => scale * speed).Fit().Warnings, Has.One.Contains(word)
            .And.Some.Contains("pole count"));

    [Test]
    public void A_wrong_pole_count_shows_against_kv_and_the_diameter_without_a_torque_cell()
    {
        Recording known = Clean.Without(Signal.Torque) with { SpeedConstant = 75, DiameterM = 0.25, AirDensityKgM3 = 1.2 };

        Assert.That(known.Fit().Warnings, Is.Empty);
        Assert.That(known.With(Signal.Speed, (_, speed) => 2 * speed).Fit().Warnings, Has.One.Contains("Kv").And.One.Contains("A CT of"));
    }

    [Test]
    public void A_saturated_cell_is_named_and_its_clipped_points_are_left_out()
    {
        CalibrationRecord record = Clean.With(Signal.Thrust, (_, newtons) => Math.Min(newtons, 7)).Fit();

        Assert.That(record.Warnings, Has.One.Contains("thrust cell saturates at 7 N"));
        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.2).Percent);
    }

    [Test]
    public void A_torque_cell_that_clips_only_in_large_steps_does_not_bias_the_inertia()
    {
        CalibrationRecord record = Clean.With(Signal.Torque, (_, torque) => Math.Clamp(torque, -0.3, 0.3)).Fit();

        Assert.That(record.Inertia.Value, Is.EqualTo(Stand.Inertia).Within(2).Percent);
        Assert.That(record.Warnings, Has.Some.Contains("torque cell saturates"));
    }

    [Test]
    public void A_drifting_cell_is_named_and_its_drift_is_taken_out()
    {
        CalibrationRecord record = Clean.With(Signal.Thrust, (time, newtons) => newtons + (0.02 * time)).Fit();

        Assert.That(record.Warnings, Has.One.Contains("thrust cell drifted"));
        Assert.That(record.ThrustCell.Drift.Value, Is.EqualTo(0.56).Within(0.02));
        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.1).Percent);
    }

    [Test]
    public void An_ESC_that_derates_in_its_last_fast_hold_is_named()
    {
        CalibrationRecord record =
            Clean.With(Signal.Speed, (time, speed) => time is > 25.6 and < 26.1 ? Math.Min(speed, 1000 - (500 * (time - 25.6))) : speed).Fit();

        Assert.That(record.Warnings, Has.One.Contains("throttle map changed"));
        Assert.That(record.SpeedRange.MaxRadS, Is.LessThan(860));
    }

    [Test]
    public void A_sagging_supply_is_named() =>
        Assert.That(Clean.With(Signal.Voltage, (_, volts) => 16 - (10 * (16 - volts))).Fit().Warnings, Has.One.Contains("supply sags"));

    [Test]
    public void A_supply_that_braking_pumps_up_is_named()
    {
        CalibrationRecord record = Clean.With(Signal.Voltage, (time, volts) => time is > 26.02 and < 26.2 ? 21 : volts)
            .With(Signal.Current, (time, amps) => time is > 26.02 and < 26.2 ? -4 : amps).Fit();

        Assert.That(record.Warnings, Has.One.Contains("raised the supply by 5.0 V"));
        Assert.That((record.Braking.Regenerates, record.MinCurrent.Value), Is.EqualTo((true, -4)));
    }

    [Test]
    public void A_rotor_that_turns_without_power_is_windmilling() =>
        Assert.That(Clean.With(Signal.Speed, (_, speed) => Math.Max(speed, 200)).Fit().Warnings, Has.One.Contains("windmilling"));

    [Test]
    public void Sampling_too_slow_for_the_lag_is_named() =>
        Assert.That(new Stand { RateHz = 20 }.Record().Fit().Warnings, Has.One.Contains("every 50 ms, too slowly"));

    [Test]
    public void A_speed_sensor_that_goes_silent_under_load_is_no_tare()
    {
        CalibrationRecord record = Clean.With(Signal.Speed, (time, speed) => time is >= 12 and < 14 ? 0 : speed).Fit();

        Assert.That(record.Warnings, Has.One.Contains("speed read zero"));
        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(Stand.Kf).Within(0.1).Percent);
    }

    [Test]
    public void A_current_sensor_wired_backward_is_put_right()
    {
        CalibrationRecord record = Clean.With(Signal.Current, (_, amps) => -amps).Fit();

        Assert.That(record.Warnings, Has.One.Contains("sign was reversed"));
        Assert.That(record.InertiaOverEfficiency.Value, Is.EqualTo(Clean.Fit().InertiaOverEfficiency.Value));
        Assert.That(record.MaxCurrent.Value, Is.EqualTo(Clean.Fit().MaxCurrent.Value));
    }

    [Test]
    public void Logs_of_different_propellers_are_named() => Assert.That(
        Calibrator.Fit([Clean, Clean.With(Signal.Thrust, (_, newtons) => 1.3 * newtons)], new())
            .Record.Warnings, Has.One.Contains("logs disagree"));

    [Test]
    public void One_virtual_log_makes_the_whole_record_virtual()
    {
        CalibrationRecord record = Calibrator.Fit([Clean with { IsVirtual = false }, Clean with { IsVirtual = true }], new()).Record;

        Assert.That(record.IsVirtual, Is.True);
        Assert.That(record.Warnings, Has.One.Contains("virtual rig"));
    }
}
