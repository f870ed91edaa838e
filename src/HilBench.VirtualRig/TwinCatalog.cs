using HilBench.Devices;
using HilBench.Devices.BenchBoard;
using HilBench.VirtualRig.BenchBoard;

namespace HilBench.VirtualRig;

/// <summary>The virtual twin of each device.</summary>
internal static class TwinCatalog
{
    public static ISteppable Create(DeviceSettings device, VirtualHardware rig) => device switch
    {
        BenchBoardSettings board => new BenchBoardTwin(board, rig.Plug(board.Serial), rig.World),
        _ => throw new DeviceException(device.Name, "has no virtual twin. Remove it, or remove [virtual] and use the real device."),
    };
}
