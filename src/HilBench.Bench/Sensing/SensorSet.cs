using System.Collections.Frozen;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Devices.Timing;

namespace HilBench.Bench.Sensing;

/// <summary>The sensors of one arm, or those of the rig itself: one for each channel that a device measures there.</summary>
internal sealed class SensorSet
{
    private const int PeriodsUntilStale = 3;

    // Each coarse sample is one DShot reply, of which a few in a hundred may be lost.
    private const int CoarsePeriodsUntilStale = 8;

    private readonly FrozenDictionary<Channel, Sensor> byChannel;

    /// <param name="rig">As its file describes it.</param>
    /// <param name="arm">An arm's index, or <see cref="SensorRole.WholeRig"/>.</param>
    public SensorSet(RigSpec rig, int arm)
    {
        (Arm, Owner) = (arm, rig.NameOf(arm));
        All = [.. Channels.All.Select(row => Create(rig, arm, row)).OfType<Sensor>()];
        byChannel = All.ToFrozenDictionary(sensor => sensor.Channel);
    }

    public int Arm { get; }

    /// <summary>The unit's name, or the rig's.</summary>
    public string Owner { get; }

    public Sensor[] All { get; }

    public Sensor? this[Channel channel] => byChannel.TryGetValue(channel, out Sensor? sensor) ? sensor : null;

    private static Sensor? Create(RigSpec rig, int arm, ChannelRow row)
    {
        if (rig.SourceOf(arm, row.Channel) is not { } source)
        {
            return null;
        }

        SensorRole role = source.Measures.First(each => each.Arm == arm && each.Channel == row.Channel);
        long period = Math.Max(rig.LoopPeriodMicros, role.PeriodMicros);
        long staleAfter = Math.Max(Micros.FromSeconds(Math.Max(rig.Limits.StaleAfterS, row.LeastStaleAfterS)), PeriodsUntilStale * period);
        staleAfter = role.CoarseStep > 0 ? Math.Max(staleAfter, CoarsePeriodsUntilStale * period) : staleAfter;
        (double low, double high) = rig.Limits.Window(row.Channel);
        (double, double) tripsOutside = (low - row.TripMargin, high + row.TripMargin);
        return new Sensor(row.Channel, source, staleAfter, tripsOutside, row.JumpSpan(high)) { PeriodMicros = period, Role = role };
    }
}
