using HilBench.Bench.Rigs;

namespace HilBench.Bench.Sensing;

/// <summary>
/// Tells when a rotor is at rest, with a tachometer that may go deaf at low speed, stick at a few hundred rpm, or fall silent.
/// </summary>
internal sealed class RestWatch(Sensor speed, GuardSettings guards)
{
    private const double RestShareOfLimit = 0.01;

    // A rotor that is heard this slow for two blocks has been followed all the way down.
    private const double CreepShareOfLimit = 0.03;

    // A coasting rotor loses far more than this share of its speed in this time.
    private const double StuckBand = 0.03;
    private const long StuckMicros = 1_000_000;
    private const double StuckMargin = 1.15;

    private readonly double restRadPerS = RestShareOfLimit * speed.Limits.High;
    private readonly double creepRadPerS = CreepShareOfLimit * speed.Limits.High;
    private long? drivenAt;
    private long? heardAt;
    private bool isStale;
    private bool wasHeardCreeping;
    private bool hasRestedSinceDriven;
    private double steadyRadPerS = double.NaN;
    private long steadySince;

    /// <summary>What the tachometer reads of a still rotor, once it has been seen to stick.</summary>
    public double? StuckRadPerS { get; private set; }

    /// <summary>Nothing shows that it turns. It may still be coasting where the tachometer cannot hear it.</summary>
    public bool IsAtRest => isStale || ReadsRest(Math.Abs(speed.Median));

    /// <summary>It is at rest, and has had the time to stop altogether. Only then may a zero be taken.</summary>
    public bool HasCoastedOut { get; private set; } = true;

    /// <summary>Call it once a tick.</summary>
    /// <param name="nowMicros">The tick's time.</param>
    /// <param name="blocks">Of the speed.</param>
    /// <param name="isDriven">The throttle is above zero.</param>
    /// <param name="isDrawing">The motor draws current.</param>
    public void Observe(long nowMicros, BlockMedian blocks, bool isDriven, bool isDrawing)
    {
        if (isDriven)
        {
            (drivenAt, heardAt) = (nowMicros, nowMicros);
            (wasHeardCreeping, hasRestedSinceDriven) = (false, false);
        }

        // Telemetry that went silent with its ESC's power holds its last speed, long after the rotor has stopped.
        isStale = !isDriven && nowMicros - speed.ReceivedAt >= guards.CoastMicros;
        if (blocks.IsNew && speed.IsFresh(nowMicros))
        {
            FollowCoast(nowMicros, blocks);
            LookForStuckReading(nowMicros, blocks.Value, isDriven || isDrawing);
        }

        bool mayBeCoasting = !wasHeardCreeping && nowMicros - heardAt < guards.CoastMicros;
        HasCoastedOut = IsAtRest && !mayBeCoasting;
    }

    /// <summary>What the operator must know of a reading that stuck. Null if none did.</summary>
    public string? Warning(string unitName) => StuckRadPerS is { } stuck
        ? $"{speed.Source.Name}: the speed of {unitName} stays at {Channel.Speed.Show(stuck)} with no throttle and no current. That was taken for "
            + "a fault of the speed sensor, and the rotor for still. Look at it before you go near, and check the sensor."
        : null;

    /// <summary>The reading is low, and the same as in the block before.</summary>
    public bool MayBeStuck(BlockMedian blocks) =>
        blocks.Value < guards.SpeedFloorRadPerS && Math.Abs(blocks.Value - blocks.Previous) <= StuckBand * blocks.Value;

    private bool ReadsRest(double radPerS) => !(radPerS >= restRadPerS) || radPerS <= StuckMargin * StuckRadPerS;

    private void FollowCoast(long nowMicros, BlockMedian blocks)
    {
        bool IsCreeping(double radPerS) => radPerS >= restRadPerS && radPerS <= creepRadPerS;
        bool isSlowing = blocks.Value < (1 - StuckBand) * blocks.Previous;

        wasHeardCreeping |= IsCreeping(blocks.Previous) && IsCreeping(blocks.Value) && isSlowing;
        hasRestedSinceDriven |= blocks.Value < restRadPerS && blocks.Previous < restRadPerS;
        if (drivenAt is not null && blocks.Value > guards.SpeedFloorRadPerS)
        {
            heardAt = nowMicros;
        }
    }

    // A reading that rose from rest at zero throttle is never taken as stuck: that is how an ESC idles when esc_pulse is wrong.
    private void LookForStuckReading(long nowMicros, double radPerS, bool isPowered)
    {
        bool isSteady = Math.Abs(radPerS - steadyRadPerS) <= StuckBand * steadyRadPerS;
        if (isPowered || !isSteady)
        {
            (steadyRadPerS, steadySince) = (radPerS, nowMicros);
        }

        bool isLow = radPerS >= restRadPerS && radPerS < guards.SpeedFloorRadPerS;
        if (isLow && !hasRestedSinceDriven && nowMicros - steadySince >= StuckMicros)
        {
            StuckRadPerS = radPerS;
        }
    }
}
