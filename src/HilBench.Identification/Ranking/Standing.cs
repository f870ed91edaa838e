using MathNet.Numerics.Distributions;

namespace HilBench.Identification;

/// <summary>How a unit stands against the one that needs the least power.</summary>
internal enum Placing
{
    /// <summary>It was not measured at that thrust.</summary>
    NotMeasured,
    Least,
    WithinNoise,

    /// <summary>Beyond the noise of the two runs, but not beyond what air that was not given could add.</summary>
    AirCouldExplain,
    BeyondNoise,
}

/// <param name="Unit">Whose entry it is.</param>
/// <param name="Placing">The verdict.</param>
/// <param name="PowerW">With all that is known to move it between runs.</param>
/// <param name="MorePower">Over the least; 0.05 is 5 % more.</param>
/// <param name="Noise">How much more it must need for the difference to count, unknown air included.</param>
internal sealed record StandingEntry(Contender Unit, Placing Placing, Estimate? PowerW = null, double? MorePower = null, double? Noise = null);

/// <summary>The units at one thrust.</summary>
/// <param name="ThrustN">Of one rotor.</param>
/// <param name="Entries">In the comparison's order.</param>
internal sealed record Standing(double ThrustN, IReadOnlyList<StandingEntry> Entries)
{
    /// <summary>Two tests at one place differ in density by less than this on 95 % of days: about 15 K and 30 hPa.</summary>
    public const double UnknownAirShare = 0.07;

    private const double FalseAlarms = 0.05;

    public StandingEntry? Least => Entries.FirstOrDefault(entry => entry.Placing == Placing.Least);

    /// <summary>Those that were held against <see cref="Least"/>.</summary>
    public IEnumerable<StandingEntry> Others => Entries.Where(entry => entry.Placing is not (Placing.Least or Placing.NotMeasured));

    /// <summary>The unit that needs less power than each of the others, beyond the noise. Null if there is none.</summary>
    public Contender? Winner => Others.Any() && Others.All(entry => entry.Placing == Placing.BeyondNoise) ? Least!.Unit : null;

    public static Standing At(double thrustN, IReadOnlyList<Contender> units)
    {
        var unplaced = new Standing(thrustN, [.. units.Select(unit => new StandingEntry(unit, Placing.NotMeasured, unit.PowerAt(thrustN)))]);
        StandingEntry least = unplaced.Entries.MinBy(entry => entry.PowerW?.Value ?? double.PositiveInfinity)!;
        return new Standing(thrustN, [.. unplaced.Entries.Select(entry => entry.PowerW is null ? entry : unplaced.Placed(entry, least))]);
    }

    /// <summary>By how much two measured units must differ in power for that to count, unknown air included.</summary>
    public double NoiseBetween(Contender first, Contender second)
    {
        double ofAir = first.KnowsAir && second.KnowsAir ? 0 : Widening() * Contender.SupplyAirExponent * UnknownAirShare;
        return double.Hypot(NoiseOfRuns(first, second), ofAir);
    }

    private double NoiseOfRuns(Contender first, Contender second)
    {
        double Own(Contender unit) => Entries.First(entry => entry.Unit == unit).PowerW!.RelativeHalfWidth;
        return Widening() * double.Hypot(Own(first), Own(second));
    }

    /// <summary>The least of many equal units is low by luck, so the chance of a false alarm is shared among all pairs (Bonferroni).</summary>
    private double Widening()
    {
        int measured = Entries.Count(entry => entry.PowerW is not null), pairs = Math.Max(measured * (measured - 1) / 2, 1);
        return Normal.InvCDF(0, 1, 1 - (FalseAlarms / 2 / pairs)) / Normal.InvCDF(0, 1, 1 - (FalseAlarms / 2));
    }

    private StandingEntry Placed(StandingEntry entry, StandingEntry least)
    {
        if (entry.Unit == least.Unit)
        {
            return entry with { Placing = Placing.Least };
        }

        double more = (entry.PowerW!.Value / least.PowerW!.Value) - 1, noise = NoiseBetween(entry.Unit, least.Unit);
        Placing placing = more > noise ? Placing.BeyondNoise
            : more > NoiseOfRuns(entry.Unit, least.Unit) ? Placing.AirCouldExplain
            : Placing.WithinNoise;
        return entry with { Placing = placing, MorePower = more, Noise = noise };
    }
}
