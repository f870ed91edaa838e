using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Pwm;
using System.Device.Spi;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;

namespace HilBench.Devices.Header;

/// <summary>This machine's pins, buses and PWM channels. It locks each while in use, and closes the pins and buses.</summary>
internal sealed class SystemHeader : IDisposable
{
    private readonly Dictionary<string, PortLock> locks = [];
    private readonly List<IDisposable> opened = [];
    private GpioController? gpio;

    public GpioController OpenGpio() => gpio ??= Keep(GpioDrivers.Open(LockHeaderChip()));

    public IEdgeSource OpenEdges(int pin, SystemClock clock) => KernelEdges.Open(locks[LockHeaderChip().Path].Descriptor, pin, clock);

    public I2cDevice OpenI2c(I2cAddress chip)
    {
        Lock($"/dev/i2c-{chip.Bus}", "i2c", "no such I2C bus. Add dtparam=i2c_arm=on to config.txt and reboot, or correct bus.");
        return Keep(I2cDevice.Create(new I2cConnectionSettings(chip.Bus, chip.Address)));
    }

    public SpiDevice OpenSpi(SpiConnectionSettings chip)
    {
        const string mend = "Add dtparam=spi=on to config.txt and reboot, or correct bus and chip_select.";
        Lock($"/dev/spidev{chip.BusId}.{chip.ChipSelectLine}", "spi", $"no such SPI device. {mend}");
        return Keep(SpiDevice.Create(chip));
    }

    public PwmChannel OpenPwm(int chip, int channel, int rateHz)
    {
        const string mend = "Add dtoverlay=pwm-2chan to config.txt and reboot, or correct chip: ls /sys/class/pwm lists them.";
        Lock($"/sys/class/pwm/pwmchip{chip}", "gpio", $"no such PWM chip. {mend}");

        // The default duty of one half would be a throttle. Disposing would end the pulses, and let a servo's arm fall.
        return PwmChannel.Create(chip, channel, rateHz, dutyCyclePercentage: 0);
    }

    public void Dispose()
    {
        foreach (IDisposable each in opened.Concat(locks.Values))
        {
            try
            {
                each.Dispose();
            }
            catch (Exception error) when (PartSettings.IsHardwareFailure(error))
            {
                // The rest must still be closed.
            }
        }

        opened.Clear();
    }

    private GpioChip LockHeaderChip()
    {
        GpioChip chip = GpioChip.OfHeader(GpioChip.List());
        Lock(chip.Path, "gpio", "this machine has no GPIO pins. Run on a Raspberry Pi, or use a bench board.");
        return chip;
    }

    private void Lock(string path, string group, string ifMissing)
    {
        if (!Libc.IsSupported)
        {
            throw new DeviceException(path, "pins, I2C, SPI and PWM need Linux. Run on a Raspberry Pi, or use a bench board.");
        }

        if (!locks.ContainsKey(path))
        {
            locks.Add(path, PortLock.Take(path, Libc.ReadOnly, group, ifMissing));
        }
    }

    private T Keep<T>(T resource)
        where T : IDisposable
    {
        opened.Add(resource);
        return resource;
    }
}
