using HilBench.Devices.Serial;
using HilBench.Devices.Timing;

namespace HilBench.Devices;

/// <summary>This machine's own ports and clock.</summary>
internal sealed class SystemHardware : IHardware
{
    private readonly SystemClock clock = new();

    public IClock Clock => clock;

    public bool IsVirtual => false;

    public ISerialLink OpenSerial(SerialSettings settings) =>
        Libc.IsSupported && !settings.Portable ? DirectLink.Open(settings) : PortLink.Open(settings);

    public IDisposable StartWorker(string name, long periodMicros, Action work) => new WorkerThread(clock, name, periodMicros, work);

    public void Dispose()
    {
    }
}
