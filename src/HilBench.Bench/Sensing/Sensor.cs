using HilBench.Devices;

namespace HilBench.Bench.Sensing;

/// <summary>One channel of an arm or of the rig: its latest believable value, its age, and how it stands to its limits.</summary>
/// <param name="channel">What it measures.</param>
/// <param name="source">The device that measures it.</param>
/// <param name="staleAfterMicros">How long it may be silent.</param>
/// <param name="limits">The allowed window.</param>
/// <param name="span">Its usual range, which sizes the largest believable jump. Infinite where any jump is believable.</param>
internal sealed class Sensor(Channel channel, DeviceSettings source, long staleAfterMicros, (double Low, double High) limits, double span)
{
    /// <summary>A limit is confirmed by this many samples running, so one wild sample trips nothing.</summary>
    public const int SamplesToConfirm = 3;

    /// <summary>Real readings carry noise: this many equal samples running are a repeat, not a measurement.</summary>
    public const int RepeatsWhenFrozen = 20;

    // Nothing on a bench crosses its range in under 50 ms.
    private const double CrossingMicros = 50_000;
    private const double NoiseShareOfSpan = 0.15;

    // A damaged speed that passes its checksum may read as any coarse value, and would stand until the next one.
    // So a jump of this many steps waits for a second sample: 2.5 V, 10 A or 10 K.
    private const int CoarseJumpSteps = 10;

    // One edge of a tachometer in forty.
    private const double GlitchShare = 0.025;

    private readonly double lowestPossible = channel.Row().LowestPossible;
    private double lastRaw = double.NaN;
    private long lastRawAt;
    private int beyond;
    private double secondLatest = double.NaN;
    private double thirdLatest = double.NaN;

    public Channel Channel => channel;

    public DeviceSettings Source => source;

    public long StaleAfterMicros => staleAfterMicros;

    public (double Low, double High) Limits => limits;

    /// <summary>From one sample to the next.</summary>
    public long PeriodMicros { get; init; }

    /// <summary>What its device says of it.</summary>
    public SensorRole Role { get; init; }

    /// <summary>When its device last said that a sample had not come.</summary>
    public long? MissedAt { get; set; }

    /// <summary>A run may not go on without it.</summary>
    public bool IsNeeded { get; } = channel.Row().Need != ChannelNeed.IfLimited || double.IsFinite(limits.Low) || double.IsFinite(limits.High);

    /// <summary>NaN before the first believable sample.</summary>
    public double Value { get; private set; } = double.NaN;

    /// <summary>Of the last three believable samples, which one glitch cannot move. Guards judge this.</summary>
    public double Median => double.IsNaN(thirdLatest)
        ? Value
        : Math.Clamp(Value, Math.Min(secondLatest, thirdLatest), Math.Max(secondLatest, thirdLatest));

    /// <summary>The latest sample, unless it stands out from the median. A control loop follows this, as it adds no delay to a smooth reading.</summary>
    public double WithoutGlitch => Math.Abs(Value - Median) > GlitchShare * Math.Abs(Median) ? Median : Value;

    /// <summary>The smallest and the largest size of those three samples. Even two glitches cannot move the cautious one of them.</summary>
    public (double Least, double Most) RecentSize => (
        double.MinNumber(Math.Abs(Value), double.MinNumber(Math.Abs(secondLatest), Math.Abs(thirdLatest))),
        double.MaxNumber(Math.Abs(Value), double.MaxNumber(Math.Abs(secondLatest), Math.Abs(thirdLatest))));

    /// <summary>When the last sample of any kind arrived.</summary>
    public long? HeardAt { get; private set; }

    /// <summary>When the last believable sample arrived.</summary>
    public long? ReceivedAt { get; private set; }

    /// <summary>Samples since then that could not be true.</summary>
    public int SuspectRun { get; private set; }

    /// <summary>Samples running that equalled the one before.</summary>
    public int Repeats { get; private set; }

    /// <summary>The value that confirmed a limit as passed. It stays until <see cref="ForgetBreach"/>.</summary>
    public double? Breach { get; private set; }

    public bool IsFresh(long nowMicros) => nowMicros - ReceivedAt <= staleAfterMicros;

    /// <summary>Its device is heard, and says that the part behind it is silent.</summary>
    public bool IsReportedMissing(long nowMicros) => nowMicros - MissedAt <= staleAfterMicros / 2 && !(ReceivedAt > MissedAt);

    public void ForgetBreach() => (Breach, beyond) = (null, 0);

    /// <summary>Takes a sample, and says whether to believe it.</summary>
    public bool Take(double value, long nowMicros, bool suspect)
    {
        HeardAt = nowMicros;
        if (suspect || !double.IsFinite(value) || value < lowestPossible)
        {
            SuspectRun++;
            return false;
        }

        // A jump counts toward a limit even while it is not believed: a real one is confirmed by the samples after it.
        beyond = value < limits.Low || value > limits.High ? beyond + 1 : 0;
        Breach ??= beyond >= SamplesToConfirm ? value : null;
        Repeats = value == lastRaw ? Repeats + 1 : 0;

        double jump = Role.CoarseStep > 0 ? CoarseJumpSteps * Role.CoarseStep
            : span * (NoiseShareOfSpan + ((nowMicros - lastRawAt) / CrossingMicros));
        bool wild = Math.Abs(value - Value) > jump && Math.Abs(value - lastRaw) > jump;
        (lastRaw, lastRawAt, SuspectRun) = (value, nowMicros, wild ? SuspectRun + 1 : 0);
        if (!wild)
        {
            (thirdLatest, secondLatest) = (secondLatest, Value);
            (Value, ReceivedAt) = (value, nowMicros);
        }

        return !wild;
    }
}
