using HilBench.Bench.Sensing;

namespace HilBench.Bench.Plans;

/// <summary>Tells when a reading has settled: its median has stayed within a narrow band over several blocks.</summary>
internal sealed class Settling
{
    private const int Blocks = 3;

    private readonly BlockMedian medians = new();
    private readonly double[] recent = new double[Blocks];
    private int seen;

    /// <summary>When it was found to have settled, which is some blocks after it did. Null until then.</summary>
    public long? SettledAt { get; private set; }

    public void Restart() => (seen, SettledAt) = (0, null);

    /// <summary>Forgets the blocks so far, but not that it has settled.</summary>
    public void Interrupt() => seen = 0;

    /// <summary>Call it in each tick after the command has arrived.</summary>
    public void Watch(long nowMicros, double value, double band)
    {
        medians.Add(nowMicros, value);
        if (!medians.IsNew)
        {
            return;
        }

        // The first block holds samples from before the restart.
        if (seen > Blocks && Math.Abs(medians.Value - recent[seen % Blocks]) <= band)
        {
            SettledAt ??= nowMicros;
        }

        recent[seen++ % Blocks] = medians.Value;
    }
}
