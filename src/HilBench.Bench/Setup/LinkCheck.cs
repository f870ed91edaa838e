using HilBench.Bench.Rigs;
using HilBench.Devices;

namespace HilBench.Bench.Setup;

/// <summary>
/// Judges a device that has been listened to: its faults, its link's errors, and whether that link can hold the loop's rate.
/// </summary>
internal sealed class LinkCheck(RigSpec rig, Listener device, PortInfo? port)
{
    private const double BadShare = 0.01;
    private const double SlowRoundTripS = 0.05;

    /// <summary>What to do when this device's samples come too slowly.</summary>
    public string RateMend => device.Settings switch
    {
        SerialDeviceSettings when port is { LatencyMs: > 1 } => port.LatencyMend,
        SerialDeviceSettings => "Set the USB adapter's latency timer to 1 ms, raise baud, or lower loop_rate.",
        _ => "Check its wiring. For I2C, add dtparam=i2c_arm_baudrate=400000 to config.txt.",
    };

    private string Name => device.Settings.Name;

    public IEnumerable<Finding> Findings()
    {
        LinkHealth link = device.Link;
        double? median = link.RoundTrip.PercentileS(0.5);
        string roundTrip = median > 0
            ? $"; round trip {median * 1e3:F1} ms, and {link.RoundTrip.PercentileS(0.99) * 1e3:F1} ms at the 99th percentile"
            : "";
        yield return new Finding(Health.Ok, Name, device.Identity + roundTrip);
        if (device.Fault is { } fault)
        {
            yield return new Finding(Health.Problem, Name, fault.Message) { IsDeviceFault = true };
        }

        if (device.Caveat is { } caveat)
        {
            yield return new Finding(Health.Warning, Name, caveat);
        }

        if (link.DamagedFrames > 0)
        {
            yield return Errors(
                link.DamagedFrames,
                "damaged",
                "Check the ground wire, keep the cable away from the motor's leads, and use no series resistor above 220 ohm.");
        }

        if (link.LostFrames > link.DamagedFrames)
        {
            yield return Errors(link.LostFrames, "lost", "Check the cable and the device's supply, and close other programs.");
        }

        if (device.Settings.WireMicros > rig.LoopPeriodMicros)
        {
            yield return new Finding(
                Health.Problem,
                Name,
                $"one tick's bytes take {device.Settings.WireMicros / 1e3:F1} ms on the wire, so it cannot hold {1e6 / rig.LoopPeriodMicros:F0} Hz. "
                + $"Raise baud, here and in the device, or lower loop_rate to {1_000_000 / device.Settings.WireMicros} Hz.");
        }

        if (median > SlowRoundTripS)
        {
            yield return new Finding(Health.Problem, Name, $"answers too late for a closed loop. {RateMend}");
        }
        else if (port is { LatencyMs: > 1 })
        {
            yield return new Finding(
                Health.Warning, Name, $"its adapter holds replies back for up to {port.LatencyMs} ms. {port.LatencyMend}");
        }
    }

    private Finding Errors(long count, string what, string mend) => new(
        count > BadShare * device.Link.GoodFrames ? Health.Problem : Health.Warning,
        Name,
        $"{count} frame(s) were {what}, beside {device.Link.GoodFrames} good ones. {mend}");
}
