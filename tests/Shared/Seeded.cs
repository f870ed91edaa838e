using CsCheck;

namespace HilBench.Testing;

/// <summary>Property tests that draw the same cases on every run. CsCheck's own seed fixes only the first.</summary>
internal static class Seeded
{
    public static void Check<T>(this Gen<T> generator, Action<T> property, int cases = 200)
    {
        for (uint index = 0; index < cases; index++)
        {
            generator.Sample(property, seed: new PCG(index, 0x9E3779B97F4A7C15UL * (index + 1)).ToString(), iter: 1, threads: 1);
        }
    }
}
