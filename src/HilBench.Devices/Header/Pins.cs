using System.Device.Gpio;

namespace HilBench.Devices.Header;

internal static class Pins
{
    /// <summary>
    /// Writes straight to the driver. The plain Write also asks for the pin's mode and files the value, which is slow and allocates.
    /// </summary>
    public static void Set(this GpioController gpio, int pin, bool high) => gpio.Write([new PinValuePair(pin, high)]);

    public static bool IsHigh(this GpioController gpio, int pin) => gpio.Read(pin) == PinValue.High;
}
