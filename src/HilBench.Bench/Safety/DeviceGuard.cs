using HilBench.Devices;

namespace HilBench.Bench.Safety;

/// <summary>Trips on what a device reports of itself: the e-stop, its own limits, a restart or a lost link.</summary>
internal sealed class DeviceGuard(DeviceSettings settings, IDevice device) : IGuard
{
    public Trip? Check(long nowMicros, bool started) =>
        device.Fault is { } fault ? new Trip(CauseOf(fault.Kind), $"{settings.Name}: {fault.Message}") : null;

    private static TripCause CauseOf(DeviceFaultKind kind) => kind switch
    {
        DeviceFaultKind.EmergencyStop => TripCause.EmergencyStop,
        DeviceFaultKind.LinkLost => TripCause.LinkLost,
        DeviceFaultKind.OverCurrent => TripCause.OverCurrent,
        DeviceFaultKind.OverSpeed => TripCause.OverSpeed,
        DeviceFaultKind.OverVoltage => TripCause.OverVoltage,
        DeviceFaultKind.UnderVoltage => TripCause.UnderVoltage,
        _ => TripCause.DeviceFault,
    };
}
