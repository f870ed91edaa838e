using System.Device.Gpio;

namespace HilBench.Devices.Header;

internal static class Pins
{
    /// <summary>
    /// Writes straight to the driver. The plain Write also asks for the pin's mode and files the value, which is slow and allocates.
    /// </summary>
    public static void Set(this GpioController gpio, int pin, bool high) => gpio.Write([new PinValuePair(pin, high)]);

    /// <summary>Makes a pin an output that never shows any other level, since a moment's low would close an active-low relay.</summary>
    public static void OpenOutput(this GpioController gpio, int pin, bool high)
    {
        if (gpio is Libgpiod2Controller)
        {
            gpio.OpenPin(pin);
            gpio.Set(pin, high);
        }
        else
        {
            gpio.OpenPin(pin, PinMode.Output, high);
        }
    }

    public static bool IsHigh(this GpioController gpio, int pin) => gpio.Read(pin) == PinValue.High;
}
