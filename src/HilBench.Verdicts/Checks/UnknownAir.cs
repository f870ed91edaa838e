using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>
/// Judges thrust, drag and power where either run lacks its air's density. Weather moves all three by up to a tenth, which is enough to
/// fail a sound unit or to hide a chipped blade. So each is held against another that the air moves alike, and only their ratio is judged.
/// </summary>
/// <param name="pair">Compares as if the air were the same.</param>
/// <param name="plain">Each gauge, judged so.</param>
internal sealed class UnknownAir(RecordPair pair, IReadOnlyList<CheckItem> plain)
{
    /// <summary>15 K and 3 % of pressure together change the density by nearly this share. More is no weather.</summary>
    public const double Weather = 0.1;

    public const string Mend = "Give --temperature and --pressure, or --air-density, to both the baseline's run and the check.";

    // A damaged blade loses drag too, taken here as up to half as much as thrust. Thrust over drag then shows only half of the loss,
    // so it is held to half of the thrust's limits.
    private const double ShareOfLossSeen = 0.5;

    private readonly CheckItem thrust = Find(plain, Gauge.Thrust), drag = Find(plain, Gauge.Drag), power = Find(plain, Gauge.HoverPower);

    /// <summary>What was judged in place of what, and what that cannot see.</summary>
    public string Note => "The air's density was not given for both runs. " + (IsMeasured(drag), IsMeasured(thrust)) switch
    {
        (true, _) => FormattableString.Invariant(
            $"Thrust and power were held against the drag, which would mean air {100 * (1 + drag.Change):F1} % as dense. {Unseen}"),
        (_, true) => $"Thrust and power were held against each other. {Unseen}",
        _ => "Power was also judged by its friction, which air cannot change.",
    } + $" {Mend}";

    private static string Unseen => $"Damage that moves them all alike looks like weather, and goes unseen up to {100 * Weather:F0} %.";

    public CheckItem[] Judge()
    {
        (CheckItem newThrust, CheckItem newDrag, CheckItem newPower) =
            IsMeasured(drag) ? (ThrustOverDrag(), DragAsAir(), PowerOver(drag, "Power over drag"))
            : IsMeasured(thrust) && IsMeasured(power) ? (ThrustOverPower(), drag, PowerOver(thrust, "Power over thrust"))
            : (ThrustAlone(), drag, PowerAlone());
        return [.. plain.Select(item => item == thrust ? newThrust : item == drag ? newDrag : item == power ? newPower : item)];
    }

    private static CheckItem Find(IReadOnlyList<CheckItem> items, Gauge gauge) => items.First(item => item.Name == gauge.Key);

    private static bool IsMeasured(CheckItem item) => item is { Change: > -1, Limit: not null, Status: not Status.Skipped };

    private static bool IsBeyondWeather(CheckItem item) => Math.Abs(item.Change ?? 0) > Weather;

    /// <summary>Neither a pass nor a fail: another altitude would explain it, and so would damage.</summary>
    private static CheckItem Undecided(CheckItem item, string why) => item with { Status = Status.Inconclusive, Note = $"{why} {Mend}" };

    private static Limit Narrowed(Limit limit) => new(ShareOfLossSeen * limit.Marginal, ShareOfLossSeen * limit.Fail);

    private CheckItem ThrustOverDrag() =>
        thrust is { Limit: { } limit } && IsMeasured(thrust) ? Against(Gauge.Thrust, Narrowed(limit), drag, 1, "Thrust over drag") : thrust;

    /// <summary>The drag stands for the air, so it cannot fail by itself. It is marginal where it would have failed in the same air.</summary>
    private CheckItem DragAsAir()
    {
        double marginal = Math.Min(drag.Limit?.Fail ?? Weather, Weather);
        CheckItem item = drag with { Label = "Drag, with the air", Limit = new Limit(marginal, Weather), Note = null };
        return IsBeyondWeather(item)
            ? Undecided(item, "The drag moved by more than weather explains.")
            : item with { Status = Math.Abs(item.Change ?? 0) > marginal ? Status.Marginal : Status.Pass };
    }

    /// <summary>A warm motor takes some 2 % more power, which is as much as a chip shows here. Between the two limits it may be either.</summary>
    private CheckItem ThrustOverPower()
    {
        const string Label = "Thrust over power";
        Limit limit = thrust.Limit ?? throw new InvalidOperationException("A measured gauge has limits.");
        CheckItem wide = Against(Gauge.Thrust, limit, power, 1 / pair.AirExponent, Label);
        CheckItem narrow = Against(Gauge.Thrust, Narrowed(limit), power, 1 / pair.AirExponent, Label);
        bool mayBeChipped = narrow.Change < 0 && narrow.Status >= Status.Inconclusive;
        return wide.Status == Status.Fail ? wide
            : mayBeChipped ? Undecided(narrow, "Thrust fell against power, as it does with a warm motor or with a damaged blade in denser air.")
            : IsBeyondWeather(thrust) ? Undecided(wide, "Thrust and power moved by more than weather explains.")
            : wide;
    }

    private CheckItem PowerOver(CheckItem load, string label) =>
        power is { Limit: { } limit } && IsMeasured(power) ? Against(Gauge.HoverPower, limit, load, pair.AirExponent, label) : power;

    private CheckItem ThrustAlone() => IsMeasured(thrust) ? Undecided(thrust, "With neither drag nor power, nothing tells thrust from air.") : thrust;

    /// <summary>Friction takes a larger share of the power at low speeds, and air the same share at all.</summary>
    private CheckItem PowerAlone()
    {
        if (power is not { Limit: { } limit, Baseline: { } watts } || !IsMeasured(power))
        {
            return power;
        }

        CheckItem? friction = pair.Friction is { } share
            ? CheckItem.Judge(
                power.UnitName, Gauge.HoverPower with { Label = "Power, by its friction", Worse = Worse.Higher }, limit,
                Estimate.Around(watts * (1 + share.Value), watts * share.HalfWidth), Estimate.Around(watts, 0))
            : null;
        return friction?.Status == Status.Fail ? friction
            : power.Status == Status.Fail ? Undecided(power, "The power moved as it would in other air, or with another propeller.")
            : friction?.Status > power.Status ? friction
            : power;
    }

    /// <summary>Judges a gauge with the baseline carried over by a witness's change, raised to a power.</summary>
    private CheckItem Against(Gauge gauge, Limit limit, CheckItem witness, double exponent, string label)
    {
        if (pair[gauge] is not { Today: { } today, Expected: { } expected })
        {
            return Find(plain, gauge);
        }

        double ratio = 1 + (witness.Change ?? 0);
        double doubt = exponent * (witness.ChangeUncertainty ?? 0) / ratio;
        CheckItem item = CheckItem.Judge(
            witness.UnitName, gauge with { Label = label }, limit, today.Widened(today.Value * doubt), expected.Times(Math.Pow(ratio, exponent)));
        return item.Status == Status.Inconclusive ? item with { Note = $"{item.Note} {Mend}" } : item;
    }
}
