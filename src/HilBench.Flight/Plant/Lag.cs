namespace HilBench.Flight;

internal static class Lag
{
    /// <summary>A first-order lag's mean rate over one tick, per unit of error at its start. It makes the step exact while no limit acts.</summary>
    public static double MeanGain(double gainPerS, double period) => (1 - Math.Exp(-gainPerS * period)) / period;
}

/// <summary>The slope of a measured signal. That comes in steps, so the slope is smoothed.</summary>
internal struct MeasuredSlope(double period)
{
    private const double FilterS = 0.03;

    private readonly double share = 1 - Math.Exp(-period / FilterS);
    private double? last;
    private double slope;

    /// <summary>Takes this tick's value.</summary>
    public double Next(double value)
    {
        slope += share * (((value - (last ?? value)) / period) - slope);
        last = value;
        return slope;
    }
}
