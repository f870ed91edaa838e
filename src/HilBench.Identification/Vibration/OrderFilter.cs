using System.Numerics;

namespace HilBench.Identification;

/// <summary>
/// Picks out what happens so many times a turn: a Fourier coefficient under a Hann window of a few turns, with its power averaged over the
/// windows. So short a window is a wide filter. A speed that wanders, or is read 2 % wrong, costs under 2 % of the amplitude once a turn.
/// </summary>
internal sealed class OrderFilter
{
    public const int Turns = 8;

    /// <summary>A tone that lies within so many orders passes in part.</summary>
    public const double Width = 2.0 / Turns;

    private readonly Complex[] kernel;
    private readonly Complex kernelSum;

    public OrderFilter(double order, double samplesPerTurn)
    {
        int length = Length(samplesPerTurn);

        // The window sums to half its length, and a real tone has half its amplitude at the positive frequency.
        double Weight(int i) => 4.0 / length * Math.Pow(Math.Sin(Math.PI * (i + 0.5) / length), 2);
        kernel = [.. Enumerable.Range(0, length).Select(i => Complex.FromPolarCoordinates(Weight(i), 2 * Math.PI * order * i / samplesPerTurn))];
        kernelSum = kernel.Aggregate(Complex.Add);
    }

    /// <summary>The fewest samples that it can filter.</summary>
    public static int Length(double samplesPerTurn) => (int)Math.Clamp(Math.Round(Turns * samplesPerTurn), 2, int.MaxValue);

    /// <summary>The mean of the amplitude's square, in samples that are evenly spaced and have this mean.</summary>
    public double Power(ReadOnlySpan<double> samples, double mean)
    {
        (double sum, int windows) = (0, 0);
        for (int start = 0; start + kernel.Length <= samples.Length; start += kernel.Length / 2, windows++)
        {
            Complex amplitude = -mean * kernelSum;
            for (int i = 0; i < kernel.Length; i++)
            {
                amplitude += kernel[i] * samples[start + i];
            }

            sum += Math.Pow(amplitude.Magnitude, 2);
        }

        return sum / windows;
    }
}
