using System.Device.Gpio;
using HilBench.Devices.Header;
using HilBench.Devices.Signals;

namespace HilBench.Devices.Hx711;

/// <summary>
/// Clocks samples out of an HX711. The binding is not used: it waits for ever on a silent chip, rounds to grams, and does
/// not notice a clock pulse so long that the chip powered down in the middle of a sample.
/// </summary>
internal sealed class Hx711Device(Hx711Settings settings, GpioController gpio, IHardware hardware, IReadingSink readings)
    : WorkerDevice(settings, hardware, readings)
{
    public const int DataBits = 24;

    // The data sheet asks for 0.2 µs high and as long low, and calls 1 µs typical.
    private const long HalfPulseNanos = 1000;
    private const long LongestPulseMicros = 50;
    private const long PollMicros = 2000;
    private const long FirstSampleMicros = 1_000_000;

    private bool stretched;
    private long lookedAt = hardware.Clock.NowMicros;

    public static IDevice Connect(Hx711Settings settings, IHardware hardware, IReadingSink readings)
    {
        // With the pull-up, a loose data wire reads as "not ready", and not as a load of zero.
        GpioController gpio = hardware.OpenGpio();
        gpio.OpenOutput(settings.ClockPin, high: false);
        gpio.OpenPin(settings.DataPin, PinMode.InputPullUp);
        for (long began = hardware.Clock.NowMicros; gpio.IsHigh(settings.DataPin); hardware.Clock.SleepUntil(hardware.Clock.NowMicros + PollMicros))
        {
            if (hardware.Clock.NowMicros - began > FirstSampleMicros)
            {
                throw new DeviceException(
                    settings.Name, "gives no sample. Check its supply, and that data_pin and clock_pin are not swapped.");
            }
        }

        return new Hx711Device(settings, gpio, hardware, readings).Start("HX711, channel A, gain 128", PollMicros);
    }

    protected override bool Work(long nowMicros)
    {
        (long lookedBefore, lookedAt) = (lookedAt, nowMicros);
        if (gpio.IsHigh(settings.DataPin))
        {
            return false;
        }

        int bits = 0;
        stretched = false;
        for (int bit = 0; bit < DataBits; bit++)
        {
            bits = (bits << 1) | (Pulse() ? 1 : 0);
        }

        // The 25th pulse chooses the channel and the gain, and the chip answers it by raising the data line.
        bool whole = Pulse() && !stretched;
        int counts = bits << 8 >> 8;
        Link.DamagedFrames += whole ? 0 : 1;

        // The conversion ended at some moment since the look before.
        long? time = IsUnstalledSince(lookedBefore + PollMicros) ? nowMicros : null;
        Publish(settings.Role.Arm, settings.Role.Channel, settings.Scale.Value(counts), time, !whole || Hx711Counts.IsSuspect(counts));
        return whole;
    }

    private bool Pulse()
    {
        long began = Clock.NowMicros;
        gpio.Set(settings.ClockPin, true);

        // The read makes sure that the write has reached the pin. The bit holds until the next pulse.
        _ = gpio.IsHigh(settings.DataPin);
        Clock.Spin(HalfPulseNanos);
        gpio.Set(settings.ClockPin, false);
        stretched |= Clock.NowMicros - began > LongestPulseMicros;
        bool bit = gpio.IsHigh(settings.DataPin);
        Clock.Spin(HalfPulseNanos);
        return bit;
    }
}
