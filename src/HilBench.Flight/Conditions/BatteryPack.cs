using MathNet.Numerics.Interpolation;

namespace HilBench.Flight;

/// <summary>A lithium-polymer battery that feeds all the rotors.</summary>
/// <param name="Cells">In series.</param>
/// <param name="CapacityC">In coulombs.</param>
/// <param name="ResistanceOhm">Of the cells and the wiring.</param>
/// <param name="Charge">The share of the capacity that is left at the start.</param>
internal sealed record BatteryPack(int Cells, double CapacityC, double ResistanceOhm, double Charge = 1)
{
    public const double FullCellV = 4.2;

    // A cell's usual voltage at rest against its charge, assumed. Past empty it collapses.
    private static readonly LinearSpline CellVolts =
        LinearSpline.InterpolateSorted([-0.02, 0, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1], [0.1, 3.3, 3.6, 3.69, 3.73, 3.8, 3.87, 4.02, FullCellV]);

    /// <summary>It was sized to suit the units, and is none that the user described.</summary>
    public bool IsAssumed { get; init; }

    /// <summary>Solves V = V₀ − R P / V. No load draws it below V₀ / 2, where it gives the most power that it can.</summary>
    public double VoltageV(double charge, double powerW)
    {
        double open = Cells * CellVolts.Interpolate(Math.Clamp(charge, -0.02, 1));
        return (open + Math.Sqrt(Math.Max(0, (open * open) - (4 * ResistanceOhm * powerW)))) / 2;
    }
}
