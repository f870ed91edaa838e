using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Devices.Timing;

namespace HilBench.Bench.Safety;

/// <summary>Trips when a serial device falls silent between two runs. An e-stop that it reads could be pressed and released unseen.</summary>
internal sealed class SilenceGuard(RigSpec rig, DeviceSettings settings, IDevice device) : IGuard
{
    // Nothing is driven, so there is no hurry, and a fit may be loading the computer.
    private const double ShortestTimeoutS = 0.25;

    // Counted in ticks, so that a pause of the whole process is not blamed on the device.
    private readonly long timeoutTicks = Micros.FromSeconds(Math.Max(ShortestTimeoutS, rig.Limits.StaleAfterS)) / rig.LoopPeriodMicros;
    private long framesSeen;
    private long silentTicks;

    /// <summary>A device that takes commands answers also while stopped. Telemetry alone may be behind the power relay.</summary>
    public static bool AppliesTo(DeviceSettings settings) => settings is SerialDeviceSettings && settings.Drives.Any();

    public Trip? Check(long nowMicros, bool started)
    {
        silentTicks = device.Link.GoodFrames == framesSeen ? silentTicks + 1 : 0;
        framesSeen = device.Link.GoodFrames;
        return silentTicks > timeoutTicks
            ? new Trip(
                TripCause.LinkLost,
                $"{settings.Name}: nothing has come for {timeoutTicks * rig.LoopPeriodMicros / 1000} ms. Check its cable and its supply.")
            : null;
    }
}
