using HilBench.Bench.Loop;
using HilBench.Devices;
using HilBench.Devices.Timing;

namespace HilBench.Bench.Setup;

/// <summary>One open device, and every sample that it gave while last listened to. Nothing here can arm it.</summary>
internal sealed class Listener : IReadingSink, IDisposable
{
    // Long enough for a backlog to drain, and for an HX711 at 10 samples a second to settle.
    private const double SettleS = 0.5;

    private readonly List<(int Arm, Channel Channel, double Value, bool Suspect)> samples = [];
    private readonly IDevice device;

    /// <exception cref="DeviceException">The device is absent, silent or unsuitable.</exception>
    public Listener(DeviceSettings settings, IHardware hardware) => (Settings, device) = (settings, settings.ForListening().Open(hardware, this));

    public DeviceSettings Settings { get; }

    public string Identity => device.Identity;

    public string? Caveat => device.Caveat;

    public bool IsVirtual => device.IsVirtual;

    public DeviceFault? Fault => device.Fault;

    public LinkHealth Link => device.Link;

    /// <summary>Runs the stopped devices until none is still starting, for at most <paramref name="seconds"/>.</summary>
    public static void AwaitStart(IReadOnlyList<Listener> listeners, IClock clock, long periodMicros, double seconds) =>
        Tick(listeners, clock, new Metronome(clock, periodMicros), seconds, until: () => !listeners.Any(listener => listener.device.IsStarting));

    /// <summary>Runs the stopped devices at the loop's rate: a while to settle, and then for <paramref name="seconds"/>.</summary>
    public static LoopTiming Listen(IReadOnlyList<Listener> listeners, IClock clock, long periodMicros, double seconds)
    {
        var metronome = new Metronome(clock, periodMicros);
        foreach (double span in (double[])[SettleS, seconds])
        {
            foreach (Listener listener in listeners)
            {
                listener.samples.Clear();
                listener.Link.Clear();
            }

            Tick(listeners, clock, metronome, span, until: () => false);
        }

        return metronome.Timing;
    }

    public void Publish(int arm, Channel channel, double value, long? timeMicros, bool suspect = false) =>
        samples.Add((arm, channel, value, suspect));

    /// <summary>The samples that could be true, and how many could not.</summary>
    public (double[] Good, int Suspect) Samples(int arm, Channel channel)
    {
        ILookup<bool, double> bySuspect = samples.Where(sample => sample.Arm == arm && sample.Channel == channel)
            .ToLookup(sample => sample.Suspect || !double.IsFinite(sample.Value), sample => sample.Value);
        return ([.. bySuspect[false]], bySuspect[true].Count());
    }

    public void Dispose() => device.Dispose();

    private static void Tick(IReadOnlyList<Listener> listeners, IClock clock, Metronome metronome, double seconds, Func<bool> until)
    {
        metronome.Restart();
        for (long end = clock.NowMicros + Micros.FromSeconds(seconds); clock.NowMicros < end && !until(); metronome.EndTick())
        {
            long now = metronome.Wait();
            foreach (Listener listener in listeners)
            {
                listener.device.Poll(now);
                listener.device.Stop(now);
            }
        }
    }
}
