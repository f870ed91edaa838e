using HilBench.Bench.Rigs;
using HilBench.Devices;

namespace HilBench.Bench.Setup;

/// <summary>Checks a rig without arming it. It goes on past a device that fails, so that one look names every problem.</summary>
internal static class Doctor
{
    private const double ListenS = 2;

    /// <param name="rig">As its file describes it.</param>
    /// <param name="hardware">Stays the caller's.</param>
    /// <param name="describePort">Looks a port up; by default on this machine, unless the hardware is virtual.</param>
    public static Checkup Examine(RigSpec rig, IHardware hardware, Func<string, PortInfo>? describePort = null)
    {
        describePort ??= hardware.IsVirtual ? path => new PortInfo(path, null, null) : path => PortInfo.Of(path);
        List<Finding> findings = [.. OfFile(rig)];
        List<Listener> listeners = [];
        try
        {
            foreach (DeviceSettings device in rig.Devices)
            {
                if (device is SerialDeviceSettings { Serial.Port: var port } && describePort(port).IsDebugConnector)
                {
                    findings.Add(new Finding(Health.Warning, device.Name, PortInfo.DebugConnector));
                }

                try
                {
                    listeners.Add(new Listener(device, hardware));
                }
                catch (DeviceException error)
                {
                    // The message opens with the device's name, or with that of the port or bus that is at fault.
                    string text = error.Message.StartsWith($"{device.Name}: ", StringComparison.Ordinal)
                        ? error.Message[(device.Name.Length + 2)..]
                        : error.Message;
                    findings.Add(new Finding(Health.Problem, device.Name, text) { IsDeviceFault = true });
                }
            }

            if (listeners.Count > 0)
            {
                Listener.AwaitStart(listeners, hardware.Clock, rig.LoopPeriodMicros, rig.StartupS);
                LoopTiming timing = Listener.Listen(listeners, hardware.Clock, rig.LoopPeriodMicros, ListenS);
                foreach (Listener listener in listeners)
                {
                    var link = new LinkCheck(
                        rig, listener, listener.Settings is SerialDeviceSettings serial ? describePort(serial.Serial.Port) : null);
                    findings.AddRange(link.Findings());
                    var escs = new EscCheck(rig, listener);
                    findings.AddRange(escs.Findings());
                    findings.AddRange(listener.Settings.Measures.Where(role => !escs.Covers(role))
                        .Select(role => new SensorCheck(rig, listener, role).Judge(timing, link.RateMend)));
                    findings.AddRange(WatcherCheck.Findings(rig, listener, timing));
                }

                findings.Add(OfTiming(timing, hardware.IsVirtual));
            }

            return new Checkup(
                findings,
                hardware.IsVirtual ? [] : PortInfo.List(),
                hardware.IsVirtual || listeners.Exists(listener => listener.IsVirtual));
        }
        finally
        {
            listeners.ForEach(listener => listener.Dispose());
        }
    }

    private static IEnumerable<Finding> OfFile(RigSpec rig)
    {
        yield return new Finding(
            Health.Ok, "rig file", $"{rig.Name}: {rig.Arms.Count} arm(s) and {rig.Devices.Count} device(s), with every limit measured");
        yield return rig.Unguarded is not { } device
            ? new Finding(Health.Ok, "power cut", "no motor depends on this program to stop")
            : new Finding(
                rig.AcceptsNoPowerCut ? Health.Warning : Health.Problem,
                "power cut",
                $"{device.Name} keeps its last throttle if this program dies. Add a heartbeat device for a watchdog relay.");

        foreach (Finding finding in Enumerable.Range(0, rig.Arms.Count).SelectMany(arm => ArmCheck.Findings(rig, arm)))
        {
            yield return finding;
        }
    }

    private static Finding OfTiming(LoopTiming timing, bool isVirtual)
    {
        string subject = $"loop at {timing.RateHz:F0} Hz";
        return new RunSummary(null, true, timing, [], []).TimingProblem is { } problem
            ? new Finding(
                Health.Problem, subject, $"{problem}, which would make a flight inconclusive. Close other programs, or lower loop_rate.")
            : new Finding(Health.Ok, subject, isVirtual
                ? "on the virtual clock, which is never late"
                : $"ticks were {timing.LatenessMedianS * 1e3:F2} ms late at the median, "
                    + $"and {timing.LatenessP99S * 1e3:F2} ms at the 99th percentile");
    }
}
