using HilBench.Devices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HilBench.Bench.Setup;

/// <summary>What a cell read under one known load, at the rig file's present scale. Both are in newtons, or newton metres.</summary>
internal readonly record struct CellPoint(double Load, double Reading, double Noise);

/// <summary>A straight line through a cell's readings.</summary>
/// <param name="Gain">Reading for each unit of load: 1 where the present scale is right.</param>
/// <param name="GainHalfWidth">Of its 95 % interval, widened by the drift. It does not cover an error in the masses themselves.</param>
/// <param name="WorstResidual">The furthest point from the line, as a share of the largest load.</param>
/// <param name="Drift">From the first unloaded reading to the last, as a share of the largest load.</param>
/// <param name="Problem">Why the line must not be used, and the mend.</param>
internal sealed record CellFit(double Gain, double GainHalfWidth, double WorstResidual, double Drift, string? Problem);

/// <summary>Measures a load cell's scale with known loads.</summary>
internal static class CellCalibration
{
    private const double WeighS = 2;
    private const int MinSamples = 8;
    private const double MaxResidual = 0.02;
    private const double MinSignalToNoise = 20;

    /// <summary>Listens while one load is on. Samples far from the median are left out, as an HX711 gives some wild ones.</summary>
    /// <exception cref="DeviceException">The cell is silent or saturated.</exception>
    public static CellPoint Weigh(Listener device, IHardware hardware, long periodMicros, int arm, Channel channel, double load)
    {
        Listener.Listen([device], hardware.Clock, periodMicros, WeighS);
        (double[] good, int suspect) = device.Samples(arm, channel);
        if (good.Length < Math.Max(MinSamples, suspect))
        {
            throw new DeviceException(
                device.Settings.Name,
                suspect > 0
                    ? $"the {channel.Word()} cell is saturated. Use a lighter mass, and check the cell's wiring."
                    : $"the {channel.Word()} cell gives no samples. Check its wiring with hilbench doctor.");
        }

        double median = good.Median(), spread = 1.4826 * good.Select(value => Math.Abs(value - median)).Median();
        return new CellPoint(load, good.Where(value => Math.Abs(value - median) <= 4 * spread).Mean(), spread);
    }

    /// <param name="points">Unloaded, then one load or more, then unloaded again.</param>
    public static CellFit FitLine(IReadOnlyList<CellPoint> points)
    {
        double[] loads = [.. points.Select(point => point.Load)], readings = [.. points.Select(point => point.Reading)];
        (double zero, double gain) = Fit.Line(loads, readings);
        double[] residuals = [.. points.Select(point => point.Reading - zero - (gain * point.Load))];
        double span = Math.Abs(gain) * loads.MaximumAbsolute();
        if (!(span > MinSignalToNoise * points.Select(point => point.Noise).Median()) || readings.Min() == readings.Max())
        {
            return new CellFit(
                0, 0, 0, 0, "the reading hardly followed the masses. Use heavier ones, check that they load this cell, and let it warm up.");
        }

        int freedom = points.Count - 2;
        double error = Math.Sqrt(residuals.Sum(residual => residual * residual) / freedom / (loads.PopulationVariance() * loads.Length));
        double worst = residuals.MaximumAbsolute() / span, drift = Math.Abs(readings[^1] - readings[0]) / span;
        string? problem = drift > MaxResidual
            ? $"the zero moved by {drift * 100:F1} % of the largest load. Let the cell warm up, tighten its mount, and try again."
            : worst > MaxResidual
                ? $"one point is {worst * 100:F1} % of the largest load off the line. Check each mass, and that no cable carries load."
            : null;

        // Creep grows with time, as the masses do, so it can tilt the line without leaving a residual.
        return new CellFit(gain, (StudentT.InvCDF(0, 1, freedom, 0.975) * error) + (drift * Math.Abs(gain)), worst, drift, problem);
    }
}
