namespace HilBench.Identification.Exports;

/// <summary>Thrust against throttle for a flight stack: through the speed where the record has one, or else from its thrust map.</summary>
internal sealed class ThrustResponse(Export export)
{
    // The rotor turns where it gives this share of its top thrust. A throttle this near full is full.
    private const double TurningShare = 0.01, FullThrottle = 0.99;

    private readonly ThrottleThrust? map = export.Record.ThrottleMap is null ? export.Record.ThrottleThrust : null;

    /// <summary>Whether <see cref="At"/> is in newtons. Otherwise it gives only shares.</summary>
    public bool IsMeasured => map is not null;

    /// <summary>From a reversible ESC's neutral. Where nothing says how the thrust goes on, up to the highest throttle that was tested.</summary>
    public ThrottleRange WholeRange
    {
        get
        {
            double? neutral = export.Record[Figure.NeutralThrottle]?.Value;
            bool endsWithTest = (neutral is not null || map is not null) && HighestTested < FullThrottle;
            return new ThrottleRange(neutral ?? 0, endsWithTest ? Math.Round(HighestTested, 3) : 1);
        }
    }

    public double SlowestTested => map?.Throttles.Where((_, i) => map.ThrustsN[i] > TurningShare * map.ThrustsN[^1]).First()
        ?? export.SlowestTestedThrottle;

    public double HighestTested => map?.Throttles[^1] ?? export.TestedThrottle;

    /// <summary>Where the rotor would start, by the map carried on down.</summary>
    public double Start => map is null ? export.Map.Throttle(double.Epsilon, export.Options.VoltageV ?? 0) : 0;

    public double At(double throttle) => map?.ThrustN(throttle) ?? export.ThrustAt(export.Speed(throttle));

    /// <summary>At a flight stack's highest throttle, with remarks on the voltage and on how far the test went.</summary>
    public double Top(ThrottleRange range)
    {
        if (export.Record[Figure.NeutralThrottle] is not null)
        {
            export.Warnings.Add("The rotor is reversible, and these figures are for forward only.");
        }

        if (map is null)
        {
            return export.ThrustAt(export.TopSpeed(range.High));
        }

        export.Note("From thrust against throttle, on the test's own supply.");
        if (export.Options.VoltageV is not null)
        {
            export.Warnings.Add("The test logged no speed, so these figures are for its own supply and not for the voltage given.");
        }

        if (HighestTested < FullThrottle)
        {
            export.Warnings.Add($"The test reached a throttle of {HighestTested:F2} only, and these figures "
                + (range.High > HighestTested + 0.01 ? "are extrapolated above it." : $"are for outputs that end at {range.High:F2}."));
        }

        if (map.Throttles[0] > range.Low + 0.1)
        {
            export.Warnings.Add($"The test began at a throttle of {map.Throttles[0]:F2}. Below it, the thrust is a smooth guess down to zero.");
        }

        return At(range.High) > At(range.Low)
            ? At(range.High)
            : throw export.Refusal("the thrust does not rise over that throttle range. Give a wider one.");
    }
}
