using HilBench.Identification;

namespace HilBench.Lab.Tests.Accuracy;

/// <summary>A few seeds of the <c>compare-units</c> campaign, and the hover estimate against the virtual unit's own physics.</summary>
internal sealed class HobbyPerformanceTests
{
    [Test]
    public void A_unit_is_like_itself_on_another_day_and_unlike_itself_with_more_power([Values(3, 4, 5)] int seed)
    {
        var trial = new ComparisonTrial(seed);
        CalibrationRecord same = trial.Again(day: 1);
        Standing worn = trial.Judge(trial.Again(day: 2, morePower: 0.05), airGiven: true);

        Assert.That(new[] { trial.Judge(same, airGiven: true).Winner, trial.Judge(same, airGiven: false).Winner }, Is.All.Null);
        Assert.That(worn.Winner, Is.SameAs(worn.Entries[0].Unit));
    }

    [Test]
    public void The_hover_throttle_for_another_battery_is_what_that_battery_then_needs([Values(3, 4, 5)] int seed)
    {
        var trial = new ComparisonTrial(seed);
        HobbyRig drained = trial.Rig with { Truth = trial.Rig.Truth with { BatteryV = 0.9 * trial.Rig.Truth.BatteryV } };
        CalibrationRecord lower = HobbyRun.Of(drained, seed, "calibrate", shaping: null).Fit.Record;
        PerformancePoint measured = lower.NearestTo(trial.Rig.Truth.ThrustAt(trial.Rig.Truth.HoverSpeedRadPerS));

        var hover = new HoverEstimate(trial.First, new Vehicle(measured.ThrustN.Value / 9.80665, 1, new Battery(measured.VoltageV.Value, 3600)));

        Assert.That(hover.Nominal.HoverThrottle, Is.EqualTo(measured.Throttle).Within(0.015));
        Assert.That(hover.HoverPowerW, Is.EqualTo(measured.PowerW).Within(3).Percent);
    }
}
