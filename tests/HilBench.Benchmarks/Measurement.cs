namespace HilBench.Benchmarks;

/// <summary>A figure of the docs that is no micro-benchmark: a seeded campaign, or timing in real time. It prints what it finds.</summary>
internal abstract class Measurement(string name, string summary)
{
    public string Name => name;

    public string Summary => summary;

    public abstract void Run(string[] args);
}
