namespace HilBench.Identification;

/// <summary>Gathers a fit's figures, the reasons for those that it lacks, and its warnings.</summary>
internal sealed class Findings
{
    public Dictionary<Figure, Estimate> Figures { get; } = [];

    public Dictionary<string, string> Reasons { get; } = [];

    public List<string> Warnings { get; } = [];

    public Estimate? this[Figure figure] => Figures.GetValueOrDefault(figure);

    /// <summary>Keeps the figure, or else why there is none and the test that would give it.</summary>
    public void Set(Figure figure, Estimate? estimate, string otherwise)
    {
        if (Part(figure.Key, estimate is { IsFinite: true } ? estimate : null, otherwise) is { } kept)
        {
            Figures[figure] = kept;
        }
    }

    /// <summary>For a figure that means nothing unless it is clearly above zero.</summary>
    public void SetPositive(Figure figure, Estimate? estimate, string otherwise) =>
        Set(figure, estimate?.Low > 0 ? estimate : null, otherwise);

    /// <summary>For a figure that only some logs have, or that another fit has not given. Its absence needs no new reason.</summary>
    public void Offer(Figure figure, Estimate? estimate)
    {
        if (estimate is { IsFinite: true } && Figures.TryAdd(figure, estimate))
        {
            Reasons.Remove(figure.Key);
        }
    }

    /// <summary>Warns where a model misses its own rows. One that misses them by far is withheld, and the misfit becomes the reason.</summary>
    public T? Vetted<T>(T? model, Func<T, Misfit?> check, ref string reason)
        where T : class
    {
        Misfit? misfit = model is null ? null : check(model);
        Warn(misfit?.Text);
        reason = misfit is { Withholds: true } ? $"Withheld. {misfit.Text}" : reason;
        return misfit is { Withholds: true } ? null : model;
    }

    public T? Part<T>(string key, T? part, string otherwise)
        where T : class
    {
        if (part is null)
        {
            Reasons[key] = otherwise;
        }

        return part;
    }

    public void Warn(string? warning)
    {
        if (warning is not null && !Warnings.Contains(warning))
        {
            Warnings.Add(warning);
        }
    }
}
