using HilBench.Devices.Timing;

namespace HilBench.Autopilots.Flights;

/// <summary>How long the autopilot's packets wait for the rig's next tick. One thread notes their arrival, and the tick takes them.</summary>
internal sealed class PacketWaits
{
    // Nearly a second of ArduPilot's packets. A tick that is later than that has tripped the bench.
    private readonly long[] arrivals = new long[1024];
    private long arrived;
    private long taken;
    private long sumMicros;
    private long maxMicros;

    /// <summary>Null before the first.</summary>
    public long? LastArrivalMicros { get; private set; }

    public double MeanS => Micros.ToSeconds(sumMicros) / Math.Max(1, taken);

    public double MaxS => Micros.ToSeconds(maxMicros);

    /// <summary>Read it before the commands, which are then at least as new as every packet that it counts.</summary>
    public long Arrived => Volatile.Read(ref arrived);

    public void Arrive(long atMicros)
    {
        Volatile.Write(ref arrivals[arrived % arrivals.Length], atMicros);
        Volatile.Write(ref arrived, arrived + 1);
    }

    public void Take(long upTo, long nowMicros)
    {
        for (; taken < upTo; taken++)
        {
            long atMicros = Volatile.Read(ref arrivals[taken % arrivals.Length]);
            (LastArrivalMicros, sumMicros, maxMicros) = (atMicros, sumMicros + nowMicros - atMicros, Math.Max(maxMicros, nowMicros - atMicros));
        }
    }
}
