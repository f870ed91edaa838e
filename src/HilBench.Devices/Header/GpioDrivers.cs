using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Runtime.InteropServices;

namespace HilBench.Devices.Header;

/// <summary>
/// A controller on libgpiod 2. There, opening a pin as an output drives it low before it gets its level, while a write to a
/// pin that is no output yet sets direction and level in one request. See <see cref="Pins.OpenOutput"/>.
/// </summary>
internal sealed class Libgpiod2Controller(GpioDriver driver) : GpioController(driver);

/// <summary>
/// Chooses the driver of the header's pins. System.Device.Gpio's own choice fails on a Raspberry Pi 5 that has only libgpiod 2,
/// and elsewhere takes chip 0 whatever that is.
/// </summary>
internal static class GpioDrivers
{
    /// <param name="chip">The header's.</param>
    /// <param name="hasLibrary">Whether a native library can be loaded; by default, on this machine.</param>
    /// <exception cref="DeviceException">libgpiod is not installed.</exception>
    public static GpioController Open(GpioChip chip, Func<string, bool>? hasLibrary = null)
    {
        hasLibrary ??= name => NativeLibrary.TryLoad(name, out _);

        // Each version's file is numbered one higher. Even the driver of a Raspberry Pi 4 loads one, on its first use.
        bool hasVersion1 = hasLibrary("libgpiod.so.2"), hasVersion2 = hasLibrary("libgpiod.so.3");
        if (!hasVersion1 && !hasVersion2)
        {
            throw new DeviceException(chip.Path, "the pins need the library libgpiod, which is not installed. Run sudo apt install gpiod.");
        }

        // Up to the Raspberry Pi 4, the pins' registers can be mapped into memory, which is faster.
        if (chip.Label.StartsWith("pinctrl-bcm", StringComparison.Ordinal) && GpioDriver.TryCreate(() => new RaspberryPi3Driver(), out var mapped))
        {
            return new GpioController(mapped);
        }

        return hasVersion1 ? new GpioController(new LibGpiodDriver(chip.Number)) : new Libgpiod2Controller(new LibGpiodV2Driver(chip.Number));
    }
}
