using HilBench.Devices;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.Terminals;

/// <summary>Puts a virtual rig's serial devices on pseudo-terminals, where another process drives them in real time.</summary>
internal sealed class TerminalServer(VirtualHardware hardware, IEnumerable<SerialDeviceSettings> devices) : IDisposable
{
    private const long CaughtUpMicros = 1000;

    private readonly (ISerialLink Line, PseudoTerminal Terminal)[] ports =
        [.. devices.Select(device => (hardware.OpenSerial(device.Serial), new PseudoTerminal()))];

    /// <summary>In the order of the devices.</summary>
    public IEnumerable<string> Paths => ports.Select(port => port.Terminal.Path);

    /// <summary>Runs until it is cancelled.</summary>
    /// <param name="driveChanged">Told, with the arm's index, when a motor begins or ceases to be driven.</param>
    /// <param name="cancellation">Ends it.</param>
    public void Serve(Action<int, bool> driveChanged, CancellationToken cancellation)
    {
        IReadOnlyList<VirtualUnit> units = hardware.World.Units;
        bool[] driven = new bool[units.Count];
        Span<byte> buffer = stackalloc byte[512];

        // Time lost to a busy machine is made up in full. A real device's clock loses none, and the host relies on its timestamps.
        var wall = new SystemClock();
        for (long micros = VirtualUnit.StepMicros; !cancellation.IsCancellationRequested; micros += VirtualUnit.StepMicros)
        {
            wall.SleepUntil(micros);
            hardware.Clock.SleepUntil(micros);

            // What waits on a port may have been sent only now. Handed to a rig that is still catching up, it would act in the past.
            bool hasCaughtUp = wall.NowMicros - micros <= CaughtUpMicros;
            foreach ((ISerialLink line, PseudoTerminal terminal) in ports)
            {
                line.Write(buffer[..(hasCaughtUp ? terminal.Read(buffer) : 0)]);
                terminal.Write(buffer[..line.Read(buffer)]);
            }

            for (int arm = 0; arm < driven.Length; arm++)
            {
                if (units[arm].Motor.IsDriven != driven[arm])
                {
                    driveChanged(arm, driven[arm] = !driven[arm]);
                }
            }
        }
    }

    public void Dispose() => Array.ForEach(ports, port => port.Terminal.Dispose());
}
