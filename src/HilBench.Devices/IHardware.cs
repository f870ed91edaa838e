using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Pwm;
using System.Device.Spi;
using HilBench.Devices.Header;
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

    /// <summary>The one controller of the header's pins. Like the I2C chips, it is closed with the hardware.</summary>
    /// <exception cref="DeviceException">There are no pins, or they are forbidden or in use.</exception>
    GpioController OpenGpio() => throw Lacks("GPIO");

    /// <summary>The falling edges of a pin, which is pulled up. The caller closes it.</summary>
    /// <exception cref="DeviceException">There is no such pin, or it is forbidden or in use.</exception>
    IEdgeSource OpenEdges(int pin) => throw Lacks("GPIO");

    /// <exception cref="DeviceException">The bus is missing, forbidden or in use.</exception>
    I2cDevice OpenI2c(I2cAddress chip) => throw Lacks("I2C");

    /// <exception cref="DeviceException">The bus is missing, forbidden or in use.</exception>
    SpiDevice OpenSpi(SpiConnectionSettings chip) => throw Lacks("SPI");

    /// <summary>A channel at zero duty, not yet started. It is never closed: its last pulses outlast the program.</summary>
    /// <exception cref="DeviceException">The chip is missing, forbidden or in use.</exception>
    PwmChannel OpenPwm(int chip, int channel, int rateHz) => throw Lacks("PWM");

    /// <summary>Repeats work that may block, off the control thread. The work must catch its own failures and never sleep.</summary>
    IDisposable StartWorker(string name, long periodMicros, Action work);

    private static DeviceException Lacks(string what) => new(what, "this hardware has none. Use serial devices only.");
}
