using HilBench.Logs;

namespace HilBench.Identification.Tests;

internal sealed class UnitComparisonTests
{
    private static readonly FitOptions SeaLevel = new() { AirDensityKgM3 = 1.225 };

    [Test]
    public void The_difference_is_that_of_the_efficiencies()
    {
        Standing standing = Compare(4, Unit(0.75, seed: 1).Fit(SeaLevel), Unit(0.8, seed: 2).Fit(SeaLevel)).Headline;

        Assert.That(standing.Winner, Is.SameAs(standing.Entries[1].Unit));
        Assert.That(standing.Entries[0].MorePower, Is.EqualTo((0.8 / 0.75) - 1).Within(0.003));
        Assert.That(standing.Entries[1].PowerW.Value, Is.EqualTo(Stand.Drag * Math.Pow(4 / Stand.Kf, 1.5) / 0.8).Within(0.3).Percent);
    }

    [Test]
    public void Thin_air_that_is_given_is_no_difference_and_otherwise_no_verdict()
    {
        // In thinner air, the same speed gives that share of the thrust, the torque and the power.
        const double Share = 0.95;
        Recording thin = new[] { Signal.Thrust, Signal.Torque, Signal.Current }
            .Aggregate(Unit(0.75, seed: 2), (recording, signal) => recording.With(signal, (_, value) => Share * value));

        Standing given = Compare(4, Unit(0.75, seed: 1).Fit(SeaLevel), thin.Fit(new FitOptions { AirDensityKgM3 = Share * 1.225 })).Headline;
        Standing unknown = Compare(4, Unit(0.75, seed: 1).Fit(), thin.Fit()).Headline;

        Assert.That(given.Others.Single().MorePower, Is.LessThan(0.006));
        Assert.That((unknown.Winner, unknown.Entries[1].Placing), Is.EqualTo(((Contender)null, Placing.AirCouldExplain)));
    }

    [Test]
    public void A_unit_is_not_ranked_beyond_the_thrust_that_it_reached()
    {
        CalibrationRecord slow = new Stand { Efficiency = 0.9, Throttles = [0, 0.3, 0.4, 0.5, 0.6, 0.7, 0] }.Record().Fit();

        Standing standing = Compare(8, Unit(0.75, seed: 1).Fit(), slow).Headline;

        Assert.That((standing.Winner, standing.Entries[1].Placing), Is.EqualTo(((Contender)null, Placing.NotMeasured)));
    }

    [Test]
    public void A_far_smaller_unit_does_not_keep_the_others_from_a_verdict()
    {
        CalibrationRecord tiny = Unit(0.75, seed: 3).With(Signal.Thrust, (_, newtons) => newtons / 100).Fit();

        UnitComparison comparison = Compare(null, tiny, Unit(0.6, seed: 1).Fit(), Unit(0.8, seed: 2).Fit());

        Assert.That(comparison.Headline.Entries.Select(entry => entry.Placing),
            Is.EqualTo([Placing.NotMeasured, Placing.BeyondNoise, Placing.Least]));
    }

    [Test]
    public void Two_single_holds_at_one_thrust_are_compared_with_an_assumed_scatter()
    {
        CalibrationRecord Held(double efficiency) => new Stand { Efficiency = efficiency, Throttles = [0, 0.6, 0] }.Record().Fit(SeaLevel);

        UnitComparison comparison = Compare(null, Held(0.8), Held(0.7));

        Assert.That(comparison.Headline.ThrustN, Is.EqualTo(3.6).Within(0.02));
        Assert.That((comparison.Headline.Winner, comparison.Units[0].Curve.ShowsScatter), Is.EqualTo((comparison.Units[0], false)));
    }

    [Test]
    public void Without_a_current_the_shafts_are_compared()
    {
        Recording draggy = Unit(0.9, seed: 2).With(Signal.Torque, (_, nm) => 1.1 * nm).Without(Signal.Current);

        UnitComparison comparison = Compare(null, Unit(0.6, seed: 1).Fit(), draggy.Fit());

        Assert.That(comparison.AtShaft);
        Assert.That(comparison.Headline.Entries[1].MorePower, Is.EqualTo(0.1).Within(0.005));
    }

    [Test]
    public void More_units_need_a_wider_lead_and_each_has_its_own_label()
    {
        CalibrationRecord record = Unit(0.75, seed: 1).Fit();

        UnitComparison two = Compare(4, record, record), five = Compare(4, [.. Enumerable.Repeat(record, 5)]);

        // The normal quantiles of 0.9975, for ten pairs, and of 0.975.
        Assert.That(five.Headline.Others.First().Noise / two.Headline.Others.First().Noise, Is.EqualTo(2.807 / 1.960).Within(0.001));
        Assert.That(five.Units.Select(unit => unit.Label), Is.Unique);
    }

    private static Recording Unit(double efficiency, int seed) => new Stand { Efficiency = efficiency, Seed = seed }.Record();

    private static UnitComparison Compare(double? thrustN, params CalibrationRecord[] records) =>
        new([.. records.Select(record => new ComparedRecord("stand.csv", record))], thrustN);
}
