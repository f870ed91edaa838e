using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace HilBench.Verdicts.Autopilots;

/// <summary>How much a body rate swings about its trend, and how fast.</summary>
/// <param name="Axis">Roll, pitch or yaw.</param>
/// <param name="RmsRadS">In the median window, so that a manoeuvre now and then does not count.</param>
/// <param name="FrequencyHz">Where the windows' spectra peak, to half a hertz.</param>
internal sealed record Oscillation(string Axis, double RmsRadS, double FrequencyHz)
{
    private const double WindowS = 2;

    /// <summary>Null for less than one window.</summary>
    public static Oscillation? Of(string axis, double[] rateRadPerS, double periodS)
    {
        int length = (int)Math.Clamp(Math.Round(WindowS / periodS), 4, int.MaxValue);
        double[][] windows = [.. rateRadPerS.Chunk(length).Where(window => window.Length == length).Select(WithoutTrend)];
        if (windows.Length == 0)
        {
            return null;
        }

        Complex[][] spectra = [.. windows.Select(Spectrum)];
        int peak = Enumerable.Range(1, (length / 2) - 1).MaxBy(bin => spectra.Select(spectrum => spectrum[bin].Magnitude).Median());
        return new Oscillation(axis, windows.Select(window => window.RootMeanSquare()).Median(), peak / (length * periodS));
    }

    private static double[] WithoutTrend(double[] window)
    {
        (double intercept, double slope) = Fit.Line(Generate.LinearRange(0, window.Length - 1), window);
        return [.. window.Select((value, i) => value - intercept - (slope * i))];
    }

    private static Complex[] Spectrum(double[] window)
    {
        Complex[] bins = [.. window.Select(value => new Complex(value, 0))];
        Fourier.Forward(bins);
        return bins;
    }
}
