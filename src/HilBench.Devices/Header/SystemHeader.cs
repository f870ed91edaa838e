using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Device.I2c;
using System.Device.Pwm;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;

namespace HilBench.Devices.Header;

/// <summary>This machine's pins, I2C buses and PWM channels. It locks each while in use, and closes what it has handed out.</summary>
internal sealed class SystemHeader : IDisposable
{
    private const int LinesOfRaspberryPi5 = 54;

    private readonly Dictionary<string, PortLock> locks = [];
    private readonly List<IDisposable> opened = [];
    private GpioController? gpio;

    public GpioController OpenGpio()
    {
        LockHeaderChip();
        return gpio ??= Keep(CreateController());
    }

    public IEdgeSource OpenEdges(int pin, SystemClock clock) => KernelEdges.Open(locks[LockHeaderChip().Path].Descriptor, pin, clock);

    public I2cDevice OpenI2c(I2cAddress chip)
    {
        Lock($"/dev/i2c-{chip.Bus}", "i2c", "no such I2C bus. Add dtparam=i2c_arm=on to config.txt and reboot, or correct bus.");
        return Keep(I2cDevice.Create(new I2cConnectionSettings(chip.Bus, chip.Address)));
    }

    public PwmChannel OpenPwm(int chip, int channel, int rateHz)
    {
        Lock($"/sys/class/pwm/pwmchip{chip}", "gpio", "no such PWM chip. Add dtoverlay=pwm-2chan to config.txt and reboot, or correct chip.");

        // The default duty of one half would be a throttle.
        return Keep(PwmChannel.Create(chip, channel, rateHz, dutyCyclePercentage: 0));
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

    private static GpioController CreateController()
    {
        try
        {
            return new GpioController();
        }
        catch (Exception error) when (error is NotSupportedException or TypeLoadException or TypeInitializationException)
        {
            // On a Raspberry Pi 5 the library tries libgpiod 1 alone, which newer systems no longer have.
            if (LibGpiodV2Driver.GetAvailableChips().FirstOrDefault(chip => chip.NumLines == LinesOfRaspberryPi5) is not { } header)
            {
                throw;
            }

            return new GpioController(new LibGpiodV2Driver(header));
        }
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
            throw new DeviceException(path, "pins, I2C and PWM need Linux. Run on a Raspberry Pi, or use a bench board.");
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
