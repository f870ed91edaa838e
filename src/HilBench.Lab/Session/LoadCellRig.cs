using HilBench.Bench.Rigs;
using HilBench.Bench.Setup;
using HilBench.Devices;
using HilBench.VirtualRig;

namespace HilBench.Lab;

/// <summary>
/// One load cell of a rig, for weighing known masses. Hands are on the rig then, and the motor's power is unplugged, so this opens
/// only the cell's own device, and through a <see cref="Listener"/>: there is no supervisor here that could arm it.
/// </summary>
internal sealed class LoadCellRig : IDisposable
{
    private readonly (RigSpec Rig, int Arm, Channel Channel) cell;
    private readonly IHardware hardware;
    private readonly Listener device;

    /// <exception cref="DeviceException">The device is absent, silent or unsuitable.</exception>
    public LoadCellRig(RigSpec rig, int arm, Channel channel, DeviceSettings source, VirtualOptions options)
    {
        cell = (rig, arm, channel);
        hardware = RigOpener.Hardware(rig, options);
        try
        {
            device = new Listener(source, hardware);
        }
        catch
        {
            hardware.Dispose();
            throw;
        }
    }

    public bool IsVirtual => device.IsVirtual;

    /// <summary>Reads the cell under a load, in newtons or newton metres. A virtual cell has it hung on here.</summary>
    public CellPoint Weigh(double load)
    {
        (hardware as VirtualHardware)?.World.Units[cell.Arm].Sensors.Hang(cell.Channel, load);
        return CellCalibration.Weigh(device, hardware, cell.Rig.LoopPeriodMicros, cell.Arm, cell.Channel, load);
    }

    public void Dispose()
    {
        device.Dispose();
        hardware.Dispose();
    }
}
