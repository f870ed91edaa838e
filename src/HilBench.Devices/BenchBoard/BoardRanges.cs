namespace HilBench.Devices.BenchBoard;

/// <summary>What a board obeys. Pulses and periods are in ticks.</summary>
internal static class BoardRanges
{
    public const int MinPulse = 800;
    public const int MaxPulse = 5200;
    public const int MinEscGap = 40;
    public const int MinEscPeriod = 4080;
    public const int MinServoPeriod = 6000;
    public const int MaxPeriod = 40_000;
    public const double MaxEdgesPerSecond = 30_000;
}
