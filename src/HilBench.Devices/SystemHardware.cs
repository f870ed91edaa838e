using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Pwm;
using System.Device.Spi;
using HilBench.Devices.Header;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;

namespace HilBench.Devices;

/// <summary>This machine's own ports and clock.</summary>
internal sealed class SystemHardware : IHardware
{
    private readonly SystemClock clock = new();
    private readonly SystemHeader header = new();

    public IClock Clock => clock;

    public bool IsVirtual => false;

    public ISerialLink OpenSerial(SerialSettings settings) =>
        Libc.IsSupported && !settings.Portable ? DirectLink.Open(settings) : PortLink.Open(settings);

    public GpioController OpenGpio() => header.OpenGpio();

    public IEdgeSource OpenEdges(int pin) => header.OpenEdges(pin, clock);

    public I2cDevice OpenI2c(I2cAddress chip) => header.OpenI2c(chip);

    public SpiDevice OpenSpi(SpiConnectionSettings chip) => header.OpenSpi(chip);

    public PwmChannel OpenPwm(int chip, int channel, int rateHz) => header.OpenPwm(chip, channel, rateHz);

    public IDisposable StartWorker(string name, long periodMicros, Action work) => new WorkerThread(clock, name, periodMicros, work);

    public void Dispose() => header.Dispose();
}
