using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Pwm;
using System.Device.Spi;
using HilBench.Devices;
using HilBench.Devices.Header;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig;

/// <summary>The virtual rig as drivers see it: ports, pins and buses with a twin at the far end, and a virtual clock.</summary>
internal sealed class VirtualHardware : IHardware
{
    private readonly VirtualClock clock;
    private readonly Dictionary<string, MemoryLine> lines = [];
    private readonly Dictionary<I2cAddress, I2cTwin> chips = [];
    private readonly Dictionary<SpiAddress, SpiDevice> spiChips = [];
    private readonly Dictionary<(int Chip, int Channel), PwmChannel> pwmChannels = [];
    private GpioController? gpio;

    /// <param name="world">The arms.</param>
    /// <param name="devices">Each gets its twin.</param>
    /// <param name="realTime">Keeps step with the wall clock.</param>
    public VirtualHardware(VirtualWorld world, IEnumerable<DeviceSettings> devices, bool realTime = false)
    {
        (World, Power) = (world, new PowerLine(world));
        clock = new VirtualClock(world, realTime ? new SystemClock() : null);
        foreach (DeviceSettings device in devices)
        {
            world.Add(TwinCatalog.Create(device, this));
        }

        world.Add(Power);
    }

    public VirtualWorld World { get; }

    public VirtualPins Pins { get; } = new();

    public PowerLine Power { get; }

    public IClock Clock => clock;

    /// <inheritdoc cref="VirtualClock.SpunNanoseconds"/>
    public long SpunNanoseconds => clock.SpunNanoseconds;

    public bool IsVirtual => true;

    /// <summary>Lays a cable from a port, and gives its far end to a twin.</summary>
    public ISerialLink Plug(SerialSettings settings)
    {
        var line = new MemoryLine(World, settings.Baud);
        lines.Add(settings.Port, line);
        World.Add(line);
        return line.DeviceEnd;
    }

    /// <summary>Puts a chip on its I2C bus.</summary>
    public I2cTwin Plug(I2cTwin chip) => chips[new I2cAddress(chip.ConnectionSettings.BusId, chip.ConnectionSettings.DeviceAddress)] = chip;

    public T Plug<T>(SpiAddress chip, T twin)
        where T : SpiDevice
    {
        spiChips.Add(chip, twin);
        return twin;
    }

    public T Plug<T>(int chip, int channel, T twin)
        where T : PwmChannel
    {
        pwmChannels.Add((chip, channel), twin);
        return twin;
    }

    /// <summary>Runs a handler of the host's at a moment within the physics step under way.</summary>
    public void Interrupt(long atMicros, Action handler) => clock.Interrupt(atMicros, handler);

    /// <summary>Ends the host's workers as a killed process would, leaving every pin and register as it is.</summary>
    public void KillWorkers() => clock.KillWorkers();

    public ISerialLink OpenSerial(SerialSettings settings) => lines[settings.Port].HostEnd;

    public GpioController OpenGpio() => gpio ??= new Libgpiod2Controller(Pins);

    public IEdgeSource OpenEdges(int pin) => new VirtualEdges(Pins[pin], clock);

    public I2cDevice OpenI2c(I2cAddress chip) => chips.GetValueOrDefault(chip) ?? throw new IOException("no acknowledgement");

    public SpiDevice OpenSpi(SpiConnectionSettings chip) =>
        spiChips.GetValueOrDefault(new SpiAddress(chip.BusId, chip.ChipSelectLine)) ?? throw new IOException("no such device");

    public PwmChannel OpenPwm(int chip, int channel, int rateHz)
    {
        PwmChannel twin = pwmChannels[(chip, channel)];
        (twin.Frequency, twin.DutyCycle) = (rateHz, 0);
        return twin;
    }

    public IDisposable StartWorker(string name, long periodMicros, Action work) => clock.StartWorker(periodMicros, work);

    public void Dispose()
    {
        gpio?.Dispose();
        gpio = null;
    }
}
