using HilBench.Devices.Serial;
using HilBench.Devices.Timing;

namespace HilBench.Devices;

/// <summary>All that drivers know of the world: this machine's ports and clock, or the virtual rig's.</summary>
internal interface IHardware : IDisposable
{
    IClock Clock { get; }

    bool IsVirtual { get; }

    /// <exception cref="DeviceException">The port is missing, forbidden or in use.</exception>
    ISerialLink OpenSerial(SerialSettings settings);

    /// <summary>Repeats work that may block, off the control thread. The work must catch its own failures and never sleep.</summary>
    IDisposable StartWorker(string name, long periodMicros, Action work);
}
