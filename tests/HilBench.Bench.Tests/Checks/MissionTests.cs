using System.Text.Json.Nodes;
using HilBench.Allocation;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Verdicts.Checks;
using MathNet.Numerics.Statistics;

namespace HilBench.Bench.Tests.Checks;

internal sealed class MissionTests
{
    private static readonly Mission Rolling = new(
        Airframe.Parse(ShippedFiles.Text("airframes/reference-hexa.toml"), "reference-hexa.toml"), AllocationMethod.Bounded,
        [Trajectory.Parse("roll:1.0")], CheckSettings.Default.Mission with { Samples = 2 });

    private static readonly Lazy<MissionOutcome> Sound = new(() => Fly(Rolling, Measured.Sound));

    [Test]
    public void Sound_units_complete_the_mission_and_track_what_their_baseline_does()
    {
        Assert.That((Sound.Value.Verdict, Sound.Value.ShareCompleted), Is.EqualTo((Verdict.Pass, 1.0)));
        Assert.That(Sound.Value.FastestPeriodS, Is.EqualTo(Sound.Value.BaselineFastestPeriodS).Within(0.051));
    }

    [Test]
    public void The_number_of_threads_changes_nothing() =>
        Assert.That(Fly(Rolling with { Threads = 1 }, Measured.Sound).Trajectories, Is.EqualTo(Sound.Value.Trajectories));

    [Test]
    public void Very_slow_servos_lose_the_fast_roll()
    {
        MissionOutcome slow = Fly(Rolling, Measured.Of(2, unit => unit with { ServoGainPerS = 2, ServoRateRadPerS = 1 }));

        Assert.That(slow.Verdict, Is.EqualTo(Verdict.Fail), $"{slow.Trajectories[0]}");
        Assert.That(slow.ShareCompleted, Is.LessThan(1));
        Assert.That(slow.FastestPeriodS ?? double.PositiveInfinity, Is.GreaterThan(1));
    }

    [Test]
    public void A_hover_that_oscillates_fails_though_the_baselines_does_too()
    {
        var hovering = new Mission(
            Airframe.Parse(ShippedFiles.Text("airframes/ordinary-hexa.toml"), "ordinary-hexa.toml"), AllocationMethod.Geometric,
            [Trajectory.Parse("hover")], Rolling.Settings with { TrackingErrorRad = 1 });

        MissionOutcome outcome = Fly(hovering, Measured.Sound);

        Assert.That(outcome.Verdict, Is.EqualTo(Verdict.Fail));
        Assert.That($"{outcome.Trajectories[0]}", Does.Contain("oscillated"));
    }

    [Test]
    public void Units_that_cannot_hover_fail_with_the_reason()
    {
        MissionOutcome weak = Fly(Rolling, Measured.Of(3, unit => unit with { ThrustCoefficient = 0.4 * unit.ThrustCoefficient }));

        Assert.That(weak.Verdict, Is.EqualTo(Verdict.Fail));
        Assert.That(weak.NotFlown, Does.Contain("to hover"));
    }

    [Test]
    public void An_interrupted_mission_is_aborted() =>
        Assert.That(Fly(Rolling, Measured.Sound, new CancellationToken(canceled: true)).Verdict, Is.EqualTo(Verdict.Aborted));

    [Test]
    public void Nineteen_in_twenty_sampled_units_lie_within_the_interval()
    {
        CalibrationRecord record = Measured.Sound.Record;
        Airframe measured = Rolling.Fitted([(0, record)]).Airframe;

        double[] thrusts = [.. Enumerable.Range(0, 1000)
            .Select(sample => SampledUnits.Draw(measured, [.. measured.Arms.Select(_ => record)], sample)[3].ThrustCoefficient)];

        Estimate atHover = record.ThrustCoefficientAt(measured.HoverSpeedRadPerS);
        Assert.That(thrusts.Count(atHover.Holds), Is.InRange(925, 975));
        Assert.That(thrusts.Mean(), Is.EqualTo(atHover.Value).Within(atHover.HalfWidth / 10));
    }

    [Test]
    public void A_highest_current_that_can_only_be_higher_is_never_drawn_lower()
    {
        JsonObject stored = Measured.Sound.Record.ToJson();
        stored["max_current"]["value"] = 16;
        stored["max_current"]["ci95"] = new JsonArray(16, 50);
        CalibrationRecord record = RecordReader.Parse(stored.ToJsonString(), "today.json");
        Airframe measured = Rolling.Fitted([(0, record)]).Airframe;

        double[] currents = [.. Enumerable.Range(0, 200)
            .Select(sample => SampledUnits.Draw(measured, [.. measured.Arms.Select(_ => record)], sample)[0].MaxCurrentA)];

        Assert.That(currents.Min(), Is.EqualTo(16));
        Assert.That(currents.Max(), Is.GreaterThan(40));
    }

    private static MissionOutcome Fly(Mission mission, Measured today, CancellationToken cancellation = default) =>
        mission.Fly(mission.Fitted([(0, Measured.Sound.Record)]).Airframe, [(0, today.Record)], null, cancellation);
}
