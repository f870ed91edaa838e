using HilBench.Devices;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig;

/// <summary>The virtual rig as drivers see it: ports with a twin at the far end, and a virtual clock.</summary>
internal sealed class VirtualHardware : IHardware
{
    private readonly VirtualClock clock;
    private readonly Dictionary<string, MemoryLine> lines = [];

    /// <param name="world">The arms.</param>
    /// <param name="devices">Each gets its twin.</param>
    /// <param name="realTime">Keeps step with the wall clock.</param>
    public VirtualHardware(VirtualWorld world, IEnumerable<DeviceSettings> devices, bool realTime = false)
    {
        World = world;
        clock = new VirtualClock(world, realTime ? new SystemClock() : null);
        foreach (DeviceSettings device in devices)
        {
            world.Add(TwinCatalog.Create(device, this));
        }
    }

    public VirtualWorld World { get; }

    public IClock Clock => clock;

    public bool IsVirtual => true;

    /// <summary>Lays a cable from a port, and gives its far end to a twin.</summary>
    public ISerialLink Plug(SerialSettings settings)
    {
        var line = new MemoryLine(World, settings.Baud);
        lines.Add(settings.Port, line);
        World.Add(line);
        return line.DeviceEnd;
    }

    public ISerialLink OpenSerial(SerialSettings settings) => lines[settings.Port].HostEnd;

    public IDisposable StartWorker(string name, long periodMicros, Action work) => clock.StartWorker(periodMicros, work);

    public void Dispose()
    {
    }
}
