namespace HilBench.Identification.Exports;

/// <summary>The curve that PX4 and ArduPilot both use: a share of full thrust is f s² + (1 − f) s, for a command s from 0 to 1.</summary>
/// <param name="Factor">f.</param>
/// <param name="WorstError">The furthest that the curve lies from the unit's, as a share of full thrust.</param>
internal readonly record struct ThrustCurve(double Factor, double WorstError)
{
    private const int Points = 100;

    /// <param name="share">The unit's share of full thrust at a command.</param>
    /// <param name="lowest">The lowest f that the flight stack takes. The highest is 1.</param>
    public static ThrustCurve Fit(Func<double, double> share, double lowest)
    {
        // The curve is s + f (s² − s), which is linear in f. Rounding comes first, so that the error is that of the number written.
        double[] commands = [.. Enumerable.Range(0, Points + 1).Select(i => (double)i / Points)];
        double best = MathNet.Numerics.Fit.LineThroughOrigin([.. commands.Select(s => (s * s) - s)], [.. commands.Select(s => share(s) - s)]);
        double factor = Math.Round(Math.Clamp(best, lowest, 1), 3) + 0.0;
        return new ThrustCurve(factor, commands.Max(s => Math.Abs(s + (factor * ((s * s) - s)) - share(s))));
    }

    public void Report(Export export, string parameter)
    {
        string text = $"With this {parameter}, the flight stack's curve is within {WorstError * 100:F1} % of full thrust of the unit's.";
        if (WorstError > 0.05)
        {
            export.Warnings.Add($"{text} One parameter cannot follow this unit closely.");
        }
        else
        {
            export.Note(text);
        }
    }
}
