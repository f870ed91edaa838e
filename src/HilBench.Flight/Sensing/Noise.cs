using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace HilBench.Flight;

/// <summary>A seeded stream of random numbers. Only its constructor allocates memory.</summary>
internal sealed class Noise
{
    private const int StreamSpacing = 1_000_003;

    private readonly Xoshiro256StarStar random;

    public Noise(int seed, NoiseStream stream)
    {
        random = new Xoshiro256StarStar(unchecked(seed + ((int)stream * StreamSpacing)), threadSafe: false);
        random.NextDouble(); // The first draw allocates, so it is made here and not in a tick.
    }

    public double Gaussian(double deviation) => deviation * Normal.Sample(random, 0, 1);

    /// <summary>Evenly from within ± <paramref name="reach"/>.</summary>
    public double Uniform(double reach) => reach * ((2 * random.NextDouble()) - 1);

    public Vec3 Vector(double deviation) => new(Gaussian(deviation), Gaussian(deviation), Gaussian(deviation));
}

/// <summary>Each source of chance has its own stream, so that adding one leaves the draws of the others as they were.</summary>
internal enum NoiseStream
{
    Gyro,
    Accelerometer,
    Feedback,
    Estimate,
    Scatter,
    Gusts,
}
