using HilBench.Bench.Plans;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Faults;

namespace HilBench.Bench.Tests.Checks;

public sealed class VibrationTests
{
    private const string Staircase = "steps = [{ type = 'staircase', from = '30 %', to = '95 %', levels = 7, hold = '1.2 s' }]";

    private static readonly Lazy<(FitResult Fit, RunSummary Summary)> Baseline = new(() => Run([]));

    // Of 2.5 m/s² at 5800 rpm: it whirls in two axes, and a fifth of it is along the shaft. The chip reads 3.5 % high.
    [Test]
    public void Once_a_turn_is_the_true_unbalance_though_the_sensors_clock_is_off()
    {
        Vibration vibration = Run([("mount_resonance = \"70 Hz\"", ""), ("\"-3 %\"", "\"-8 %\"")]).Fit.Record.Vibration;
        VibrationPoint[] fast = [.. vibration.Points.Where(point => point.SpeedRadS > 500)];

        Assert.That(vibration.SampleRateHz, Is.EqualTo(0.92 * 1600).Within(0.2).Percent);
        Assert.That(fast, Has.Length.GreaterThan(2));
        Assert.That(
            fast.Select(point => point.OnceATurnMS2 / Math.Pow(point.SpeedRadS / 607.4, 2)),
            Is.All.EqualTo(1.035 * 2.5 * Math.Sqrt(2.04)).Within(8).Percent);
        Assert.That(vibration.Notes, Has.One.Contains("1472 samples a second, and not 1600"));
    }

    // At 388 samples a second, twice a turn ends at 4656 rpm.
    [Test]
    public void Where_the_sensor_is_too_slow_there_is_no_figure_and_a_note_says_so()
    {
        Vibration vibration = Run([("chip_select = 0", "rate = \"400 Hz\"")]).Fit.Record.Vibration;

        Assert.That(vibration.Points.Where(point => point.SpeedRadS > 490).Select(point => point.TwiceATurnMS2), Is.Not.Empty.And.All.Null);
        Assert.That(vibration.Notes, Has.One.StartsWith("Twice a turn is left out"));
    }

    [Test]
    public void A_resonance_is_named_and_the_part_survives_its_stored_form()
    {
        Vibration vibration = Baseline.Value.Fit.Record.Vibration, stored = Stored(Baseline.Value.Fit.Record).Vibration;

        Assert.That(vibration.Notes, Has.One.Contains("resonates near"));
        Assert.That(stored.Points, Is.EqualTo(vibration.Points));
    }

    [Test]
    public void A_propeller_that_saturates_the_sensor_is_marked_and_still_fails()
    {
        FitResult today = Run([], "unbalanced-propeller=12").Fit;

        Assert.That(today.Record.Vibration.Notes, Has.One.Contains("saturated"));
        Assert.That(Judge(today, Baseline.Value.Fit.Record).Status, Is.EqualTo(Status.Fail));
    }

    [TestCase(1)]
    [TestCase(2)]
    public void A_sound_hobby_unit_passes_on_another_day_and_an_unbalanced_one_with_normal_thrust_fails(int seed)
    {
        var rig = new ShakenRig(seed);

        (Trial sound, Trial unbalanced) = (rig.Check(day: 1), rig.Check(day: 2, 3 * rig.UnbalanceG));

        Assert.That((sound.Unit.Verdict, ShakenRig.Vibration(sound).Status), Is.EqualTo((Verdict.Pass, Status.Pass)));
        Assert.That((unbalanced.Unit.Verdict, unbalanced.FirstCause), Is.EqualTo((Verdict.Fail, "unbalanced-propeller")));
        Assert.That(unbalanced.Items.Single(item => item.Name == "thrust").Status, Is.EqualTo(Status.Pass));
    }

    [Test]
    public void Without_an_accelerometer_in_one_run_it_is_not_checked_and_in_both_not_listed()
    {
        FitResult with = Baseline.Value.Fit;
        FitResult without = Calibrator.Fit([with.Recordings[0] with { AccelerometerHz = null }], new FitOptions());

        Assert.That(Judge(with, without.Record).Status, Is.EqualTo(Status.Skipped));
        Assert.That(Judge(without, with.Record).Status, Is.EqualTo(Status.Skipped));
        Assert.That(Judge(without, without.Record), Is.Null);
    }

    [TestCase(0, TestName = "An_accelerometer_that_is_frozen_clears_no_unit")]
    [TestCase(0.05, TestName = "An_accelerometer_that_has_come_off_clears_no_unit")]
    [TestCase(null, TestName = "An_accelerometer_that_is_silent_clears_no_unit")]
    public void An_accelerometer_that_feels_too_little_clears_no_unit(double? share)
    {
        Recording sound = Baseline.Value.Fit.Recordings[0];
        Dictionary<Signal, Series> signals = sound.Signals.ToDictionary();
        foreach (Signal axis in Channels.Vibration.Select(channel => (Signal)channel))
        {
            signals.Remove(axis, out Series series);
            if (share is { } felt)
            {
                signals[axis] = series with { Values = [.. series.Values.Select(value => felt * value)] };
            }
        }

        FitResult today = Calibrator.Fit([sound with { Signals = signals }], new FitOptions());

        Assert.That(Judge(today, Baseline.Value.Fit.Record).Status, Is.EqualTo(Status.Inconclusive));
    }

    private static CalibrationRecord Stored(CalibrationRecord record) => RecordReader.Parse(record.ToJson().ToJsonString(), "baseline.json");

    private static CheckItem Judge(FitResult today, CalibrationRecord baseline) =>
        new UnitJudge(today, Baseline.Value.Summary, Stored(baseline), CheckSettings.Default.Limits, null)
            .Judge().Items.SingleOrDefault(item => item.Name == "vibration");

    private static (FitResult Fit, RunSummary Summary) Run((string, string)[] edits, params string[] faults)
    {
        var options = new VirtualOptions { Faults = [.. faults.Select(Fault.Parse)] };
        using var bench = new VirtualBench(VirtualBench.Rig("virtual-sensors", edits), options);
        (RunSummary summary, RunLog log) = bench.Run(PlanFile.Parse(Staircase, "plan.toml"));
        return (Calibrator.Fit(log.Recordings(), new FitOptions()), summary);
    }
}
