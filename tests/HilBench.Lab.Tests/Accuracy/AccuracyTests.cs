using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.VirtualRig.Physics;

namespace HilBench.Lab.Tests.Accuracy;

/// <summary>A small batch of the `fit-accuracy` measurement.</summary>
internal sealed class AccuracyTests
{
    private static readonly Lazy<AccuracyTrial[]> Batch = new(() => [.. Enumerable.Range(1, 40).Select(AccuracyTrial.OfTidyUnit)]);

    [TestCase("thrust_coefficient", 0.005)]
    [TestCase("drag_coefficient", 0.01)]
    [TestCase("inertia", 0.03)]
    [TestCase("supply_resistance", 0.02)]
    [TestCase("servo_time_constant", 0.02)]
    [TestCase("servo_rate_limit", 0.02)]
    public void Over_forty_units_the_error_is_small_and_the_interval_honest(string key, double limit)
    {
        Truth[] truths = [.. AccuracyStudy.OfCells, .. AccuracyStudy.OfSupply, .. AccuracyStudy.OfTidyUnits];
        Score score = AccuracyStudy.Score(truths.Single(truth => truth.Name == key), Batch.Value);

        // An honest 95 % interval misses more than 6 of 40 three times in a thousand. Its width is bounded, so it cannot pass by being vague.
        Assert.That(score.Missing, Is.Zero);
        Assert.That(score.MedianError, Is.LessThan(limit));
        Assert.That(score.Coverage, Is.GreaterThanOrEqualTo(34 / 40.0));
        Assert.That(score.MedianHalfWidth, Is.LessThan(limit));
    }

    [Test]
    public void Hobby_units_are_identified_behind_each_device_set([Values] DeviceSet set)
    {
        AccuracyTrial[] trials = [.. Enumerable.Range(1, 3).Select(seed => AccuracyTrial.OfHobbyUnit(seed, set))];
        double Error(Figure figure) => AccuracyStudy.Score(
            AccuracyStudy.OfCells.Concat(AccuracyStudy.OfSupply).First(truth => truth.Figure == figure), trials).MedianError;

        Assert.That(trials.Where(trial => trial.Summary.Stopped || trial.RigTimeS > 120 || trial.Record.LimitCurves is null), Is.Empty);
        Assert.That(trials.SelectMany(trial => trial.NeedlessWarnings), Is.Empty);
        Assert.That(trials.Select(AccuracyStudy.MapError), Is.All.LessThan(0.03));
        Assert.That(Error(Figure.InertiaOverEfficiency), Is.LessThan(0.06));
        if (set != DeviceSet.Telemetry)
        {
            Assert.That(Error(Figure.HoverThrustCoefficient), Is.LessThan(0.01));
            Assert.That(Error(Figure.Inertia), Is.LessThan(0.03));
        }
    }

    [Test]
    public void Healthy_units_get_limit_curves_and_no_warning()
    {
        Assert.That(Batch.Value.Select(each => each.Record.LimitCurves), Has.None.Null);
        Assert.That(Batch.Value.SelectMany(each => each.Record.Warnings), Is.Empty);
    }

    [Test]
    public void The_loss_model_gives_the_true_power_at_hover_above_that_at_rest() => Assert.That(
        Batch.Value.Select(each => each.Record.LossModel.PowerW(each.Unit.HoverSpeedRadPerS)
            / (each.Unit.SteadyPowerW(each.Unit.HoverSpeedRadPerS) - each.Unit.IdlePowerW)),
        Is.All.EqualTo(1).Within(0.01));

    [Test]
    public void The_limit_curves_never_ask_for_more_than_the_true_motor_gives()
    {
        foreach ((UnitTruth unit, CalibrationRecord record) in Batch.Value.Select(each => (each.Unit, each.Record)))
        {
            var curves = record.LimitCurvesFor(unit.HoverSpeedRadPerS).Curves;
            for (double share = 0.05; share < 1; share += 0.1)
            {
                // Full duty: the winding current is bounded by the battery's voltage, and by the ESC's limits on supply and windings.
                double speed = double.Lerp(curves.MinSpeed, curves.MaxSpeed, share), emf = speed / unit.SpeedConstant;
                double amperes = Math.Min((unit.BatteryV - emf) / (unit.WindingOhms + unit.BatteryOhms),
                    unit.EscCurrentLimitA * Math.Min(1.5, unit.BatteryV / emf));
                double resisting = unit.FrictionNm(speed) + (unit.DragCoefficient * speed * speed);
                Assert.That(curves.Upper(speed), Is.LessThan(((amperes / unit.SpeedConstant) - resisting) / unit.InertiaKgM2));
                Assert.That(curves.Lower(speed),
                    Is.GreaterThan(((-1.2 * unit.EscCurrentLimitA / unit.SpeedConstant) - resisting) / unit.InertiaKgM2));
            }
        }
    }

    [Test]
    public void The_shipped_virtual_rig_is_identified()
    {
        using var bench = VirtualBench.Open();
        var truth = new UnitTruth();

        CalibrationRecord record = Calibrator.Fit(bench.Run().Log.Recordings(), new FitOptions()).Record;

        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(truth.ThrustCoefficient).Within(1).Percent);
        Assert.That(record.DragCoefficient.Value, Is.EqualTo(truth.DragCoefficient).Within(2).Percent);
        Assert.That(record.Inertia.Value, Is.EqualTo(truth.InertiaKgM2).Within(5).Percent);
        Assert.That(record.MaxCurrent.Value, Is.EqualTo(truth.EscCurrentLimitA).Within(3).Percent);
        Assert.That((record.IsVirtual, record.Braking.Regenerates), Is.EqualTo((true, true)));
    }

    [Test]
    public void A_reversed_rotor_flips_both_signs()
    {
        CalibrationRecord record =
            Calibrator.Fit([AccuracyStudy.Record(AccuracyStudy.Unit(1) with { Reversed = true }, seed: 1)], new FitOptions()).Record;

        Assert.That((record.ThrustCell.Sign, record.TorqueCell.Sign), Is.EqualTo((-1, -1)));
        Assert.That((Batch.Value[0].Record.ThrustCell.Sign, Batch.Value[0].Record.TorqueCell.Sign), Is.EqualTo((1, 1)));
    }
}
