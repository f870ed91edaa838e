using System.Text.Json.Serialization;
using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>From best to worst. Check records hold these names in lower case, so they never change.</summary>
internal enum Status
{
    /// <summary>Switched off, of a part that the arm does not have, or beyond what the rig can resolve.</summary>
    Skipped,
    Pass,

    /// <summary>It passes, with a warning.</summary>
    Marginal,

    /// <summary>Missing, or too noisy to tell.</summary>
    Inconclusive,
    Fail,
}

/// <summary>One measurement of one unit, judged. The properties' names, in snake case, are the keys of <c>measurements</c>.</summary>
/// <param name="UnitName">Whose it is.</param>
/// <param name="Name">A <see cref="Gauge.Key"/>.</param>
/// <param name="Label">For people.</param>
/// <param name="Status">The judgement.</param>
/// <param name="Unit">Of the value and the baseline.</param>
/// <param name="Relative">The change and its limits are shares of the baseline. Otherwise they are in <paramref name="Unit"/>.</param>
internal sealed record CheckItem(string UnitName, string Name, string Label, Status Status, string Unit, bool Relative)
{
    public double? Value { get; init; }

    public IReadOnlyList<double>? Ci95 { get; init; }

    /// <summary>What the baseline leads one to expect today. Null where it lacks the figure, or none is needed.</summary>
    public double? Baseline { get; init; }

    public double? Change { get; init; }

    /// <summary>Half the width of the change's 95 % interval, from the noise of both runs.</summary>
    public double? ChangeUncertainty { get; init; }

    public Worse Worse { get; init; }

    public Limit? Limit { get; init; }

    /// <summary>Why it was skipped, or is inconclusive.</summary>
    public string? Note { get; init; }

    /// <summary>The change for the worse over the fail limit: above 1 fails, and below 0 is a change for the better.</summary>
    [JsonIgnore]
    public double? Severity => Worse switch { Worse.Higher => Change, Worse.Lower => -Change, _ => Change < 0 ? -Change : Change } / Limit?.Fail;

    /// <summary>It moved, beyond doubt and beyond its marginal limit.</summary>
    [JsonIgnore]
    public bool IsOff => Status is Status.Marginal or Status.Fail;

    [JsonIgnore]
    public string ChangeUnit => Relative ? "1" : Unit;

    [JsonIgnore]
    public string ChangeText => Change switch
    {
        null => "",
        { } change when Unit == Gauge.SignUnit => change == 0 ? "same" : "reversed",
        { } change => Gauge.Show(change, ChangeUnit) is var text && text[0] == '-' ? text : $"+{text}",
    };

    /// <summary>Such as <c>Servo rate -20.1 %</c>.</summary>
    [JsonIgnore]
    public string Evidence => $"{Label} {ChangeText}";

    /// <summary>A measurement that was not judged.</summary>
    public static CheckItem Unjudged(string unitName, Gauge gauge, Status status, string note) =>
        Blank(unitName, gauge, status) with { Note = note };

    /// <summary>
    /// Judges a change. An interval that spans the whole marginal band cannot tell a sound unit from a failed one,
    /// so it is inconclusive wherever its middle lies.
    /// </summary>
    public static CheckItem Judge(string unitName, Gauge gauge, Limit limit, Estimate today, Estimate baseline)
    {
        CheckItem item = Blank(unitName, gauge, Status.Pass);
        double change = item.Relative ? (today.Value / baseline.Value) - 1 : today.Value - baseline.Value;
        double doubt = item.Relative ? today.Over(baseline).HalfWidth : double.Hypot(today.HalfWidth, baseline.HalfWidth);
        if (!(today.IsFinite && baseline.IsFinite && double.IsFinite(change) && double.IsFinite(doubt)))
        {
            return Unjudged(unitName, gauge, Status.Inconclusive, "It gave no usable number. Check the sensor, and the baseline.");
        }

        item = item with
        {
            Value = today.Value,
            Ci95 = [today.Low, today.High],
            Baseline = baseline.Value,
            Change = change,
            ChangeUncertainty = doubt,
            Limit = limit,
        };
        double excess = item.Severity * limit.Fail ?? 0;
        if (excess - doubt <= limit.Marginal && excess + doubt > limit.Fail)
        {
            string whose = baseline.HalfWidth > today.HalfWidth ? "Calibrate the baseline again" : "Look for vibration or a loose sensor";
            return item with
            {
                Status = Status.Inconclusive,
                Note = $"Too noisy to tell: the change is known only to ±{Gauge.Show(doubt, item.ChangeUnit)}. {whose}, or use more repeats.",
            };
        }

        return item with { Status = excess > limit.Fail ? Status.Fail : excess > limit.Marginal ? Status.Marginal : Status.Pass };
    }

    private static CheckItem Blank(string unitName, Gauge gauge, Status status) =>
        new(unitName, gauge.Key, gauge.Label, status, gauge.Unit, gauge.Absolute is null && !gauge.IsDirection) { Worse = gauge.Worse };
}
