using HilBench.Devices;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.Dynamixel;
using HilBench.Devices.Kiss;
using HilBench.Devices.Vesc;
using HilBench.VirtualRig.BenchBoard;
using HilBench.VirtualRig.Dynamixel;
using HilBench.VirtualRig.Kiss;
using HilBench.VirtualRig.Vesc;

namespace HilBench.VirtualRig;

/// <summary>The virtual twin of each device.</summary>
internal static class TwinCatalog
{
    public static ISteppable Create(DeviceSettings device, VirtualHardware rig) => device switch
    {
        BenchBoardSettings board => new BenchBoardTwin(board, rig.Plug(board.Serial), rig.World),
        VescSettings vesc => new VescTwin(vesc, rig.Plug(vesc.Serial), rig.World),
        DynamixelSettings bus => new DynamixelTwin(bus, rig.Plug(bus.Serial), rig.World),
        KissSettings kiss => new KissTwin(kiss, rig.Plug(kiss.Serial), rig.World),
        _ => throw new DeviceException(device.Name, "has no virtual twin. Remove it, or remove [virtual] and use the real device."),
    };
}
