using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using Airframe = HilBench.Flight.Airframe;

namespace HilBench.Lab.Tests.Accuracy;

/// <summary>What a calibration learns of the shipped virtual unit, given a few habits at a time.</summary>
internal sealed class LearnedUnitTests
{
    private const double Inertia = 4.5e-4;

    private static readonly Lazy<Recording> Bent = new(() => Record("""
        esc_deadband = "12 %"
        esc_saturation = "86 %"
        esc_curve_bend = "20 %"
        esc_idle_duty = "8 %"
        esc_brakes = false
        tachometer_deaf_below = "900 rpm"
        thrust_coefficient_rise = "12 %"
        """));

    [Test]
    public void The_record_says_where_the_ESC_starts_and_saturates_that_it_coasts_and_where_the_tachometer_goes_deaf()
    {
        CalibrationRecord record = Fit(Bent.Value);

        Assert.That(record[Figure.EscStartThrottle].Value, Is.EqualTo(0.12).Within(0.007));
        Assert.That(record[Figure.EscSaturationThrottle].Value, Is.EqualTo(0.86).Within(0.007));
        Assert.That(record[Figure.SpeedFloor].Value, Is.EqualTo(900 * Math.PI / 30).Within(20).Percent);
        Assert.That((record.Braking.Active, record.Braking.Regenerates), Is.EqualTo((false, false)));
        Assert.That(record.Warnings, Is.Empty);
    }

    [TestCase(350, 20.0)]
    [TestCase(600, 20.0)]
    [TestCase(600, 27.0)]
    public void The_map_of_a_bent_ESC_with_a_deadband_holds_at_another_voltage(double speed, double volts)
    {
        // The motor's equation, with the shipped unit's Kv, resistance, drag and friction.
        const double Kv = 410 * Math.PI / 30;
        double amperes = (3.5e-7 * speed * speed * Kv) + (0.35 * (1 + (speed / 607.4))), needed = (speed / Kv) + (0.13 * amperes);

        double share = (Fit(Bent.Value).ThrottleMap.Throttle(speed, volts) - 0.12) / (0.86 - 0.12);

        Assert.That((share + (0.2 * share * (1 - share))) * volts, Is.EqualTo(needed).Within(1).Percent);
    }

    [Test]
    public void No_speed_is_so_low_that_the_map_lets_the_ESC_stop() =>
        Assert.That(Fit(Bent.Value).ThrottleMap.Throttle(1, 27), Is.InRange(0.12, 0.14));

    [Test]
    public void A_flight_takes_the_curve_at_its_own_hover_speed()
    {
        Airframe light = Shipped.Airframe with { MassKg = 0.6 * Shipped.Airframe.MassKg };

        Airframe flown = CalibratedAirframe.Simulated(light, [Fit(Bent.Value)]).Airframe;

        double below = (flown.HoverSpeedRadPerS / 607.4) - 1;
        Assert.That(below, Is.LessThan(-0.15));
        Assert.That(flown.Arms[0].Unit.ThrustCoefficient, Is.EqualTo(2.14e-5 * (1 + (0.12 * below * (1 - (0.25 * below))))).Within(0.4).Percent);
    }

    [TestCase(6 / 7.0)]
    [TestCase(7 / 6.0)]
    public void Two_poles_too_many_or_too_few_get_a_warning(double scale)
    {
        Series speed = Bent.Value[Signal.Speed];
        var signals = new Dictionary<Signal, Series>(Bent.Value.Signals)
        {
            [Signal.Speed] = speed with { Values = [.. speed.Values.Select(each => scale * each)] },
        };

        Assert.That(Fit(Bent.Value with { Signals = signals }).Warnings, Has.One.Contains("Check kv and poles"));
    }

    [Test]
    public void Ramped_steps_give_the_lags_of_sharp_ones_and_all_else_for_a_rotor_that_coasts()
    {
        const string Habits = "esc_brakes = false\nesc_limits_current = false";
        CalibrationRecord sharp = Fit(Record(Habits));

        CalibrationRecord ramped = Fit(Record(Habits, ("[limits]", "[limits]\nmin_rise_time = \"1.5 s\"\nmin_fall_time = \"2 s\"")));

        Assert.That(ramped.TimeConstantUp.Value, Is.EqualTo(sharp.TimeConstantUp.Value).Within(8).Percent);
        Assert.That(ramped.DeadTime.Value, Is.EqualTo(sharp.DeadTime.Value).Within(0.01));
        Assert.That(ramped.Inertia.Value, Is.EqualTo(Inertia).Within(1).Percent);
        Assert.That(new object[] { ramped.TimeConstantDown, ramped.PowerEnvelope, ramped.LimitCurves }, Has.None.Null);
        Assert.That(ramped.Warnings, Is.Empty);
    }

    [Test]
    public void An_ESC_that_derates_is_named_and_the_record_is_of_its_weaker_state()
    {
        CalibrationRecord record = Fit(Record("esc_derates_after = \"16 s\""));

        // At 70 % duty the shipped unit turns at about 680 rad/s, and at full duty 930.
        Assert.That(record.Warnings, Has.One.Contains("throttle map changed"));
        Assert.That(new[] { record.SpeedRange.MaxRadS, record.LimitCurves.MaxSpeed, record.ThrottleMap.Speed(1, 24) }, Is.All.InRange(660, 700));
        Assert.That(record[Figure.EscSaturationThrottle].Value, Is.EqualTo(0.7).Within(0.01));
        Assert.That(record.ThrustCurve.SpeedsRadS[^1], Is.GreaterThan(900));
    }

    private static CalibrationRecord Fit(Recording recording) => Calibrator.Fit([recording], new FitOptions()).Record;

    private static Recording Record(string habits, params (string Old, string New)[] edits)
    {
        using var bench = VirtualBench.WithHabits(habits, edits);
        return bench.Run().Log.Recordings()[0];
    }
}
