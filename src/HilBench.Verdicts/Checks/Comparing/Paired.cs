using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>Today's value of a gauge, and what the baseline leads one to expect. Either is null where its record lacks it.</summary>
/// <param name="Today">As measured.</param>
/// <param name="Expected">The baseline's, carried over to today's speeds, supply and air.</param>
/// <param name="Key">Under which a record says why it lacks it.</param>
internal readonly record struct Paired(Estimate? Today, Estimate? Expected, string Key = "")
{
    /// <summary>Why the two runs cannot be compared in it, though neither is at fault.</summary>
    public string? Unlike { get; init; }

    /// <summary>
    /// Where conditions may have moved a figure by any of several factors, the expectation is the nearest that lies among them.
    /// Only what is left over counts as a change.
    /// </summary>
    public Paired Allowing(params double[] factors) => this is { Today: { } today, Expected: { } expected }
        ? this with { Expected = expected.Times(Math.Clamp(today.Value / expected.Value, factors.Min(), factors.Max())) }
        : this;
}

/// <summary>Today's level over the baseline's, with the half-width of the 95 % interval that each run adds, as a share.</summary>
internal sealed record MeasuredRatio(double Value, double TodayDoubt, double BaselineDoubt)
{
    /// <param name="today">The figure to show for today.</param>
    /// <param name="key">The figure's, in the record.</param>
    public Paired About(double today, string key) =>
        new(Estimate.Around(today, today * TodayDoubt), Estimate.Around(today / Value, today / Value * BaselineDoubt), key);
}
