using System.Device.I2c;
using HilBench.Devices.Header;
using Iot.Device.Bmxx80;
using Iot.Device.Bmxx80.PowerMode;
using Iot.Device.Common;
using UnitsNet;
using Binding = Iot.Device.Bmxx80.Bme280;

namespace HilBench.Devices.Bme280;

/// <summary>
/// Has a BME280 measure once in each round, and reads the result in the next. Left to run, the chip would warm itself, and change its
/// registers between the binding's three reads. The binding's own <c>Read</c> sleeps, so it is not used.
/// </summary>
internal sealed class Bme280Device : WorkerDevice
{
    private const byte IdRegister = 0xD0;
    private const byte ControlRegister = 0xF4;
    private const byte Bmp280Id = 0x58;

    // Temperature and pressure each sampled once, and asleep again. A restart leaves zero.
    private const byte ControlWhenDone = 0b001_001_00;

    // The chip takes 2 ms to start after the binding has reset it.
    private const long StartMicros = 5000;

    private readonly I2cDevice bus;
    private readonly Binding chip;
    private long? askedAt;

    public Bme280Device(Bme280Settings settings, I2cDevice bus, IHardware hardware, IReadingSink readings)
        : base(settings, hardware, readings)
    {
        this.bus = bus;
        if (ReadRegister(IdRegister) == Bmp280Id)
        {
            throw new DeviceException(settings.Name, "is a BMP280, which is often sold as a BME280 and measures no humidity. Fit a BME280.");
        }

        chip = new Binding(bus);
        Clock.SleepUntil(Clock.NowMicros + StartMicros);
    }

    protected override bool Work(long nowMicros)
    {
        (long? measuredAt, askedAt) = (askedAt, null);

        // Until it has measured, as after a restart, its registers hold a constant that the binding turns into plausible weather.
        if (measuredAt is { } time && ReadRegister(ControlRegister) == ControlWhenDone)
        {
            PublishAir(time);
        }
        else
        {
            (chip.TemperatureSampling, chip.PressureSampling) = (Sampling.UltraLowPower, Sampling.UltraLowPower);
            chip.HumiditySampling = Sampling.UltraLowPower;
        }

        chip.SetPowerMode(Bmx280PowerMode.Forced);
        askedAt = Clock.NowMicros;
        return true;
    }

    private void PublishAir(long timeMicros)
    {
        if (!chip.TryReadTemperature(out Temperature temperature) || !chip.TryReadPressure(out Pressure pressure)
            || !chip.TryReadHumidity(out RelativeHumidity humidity))
        {
            return;
        }

        // The chip's rated range.
        bool suspect = temperature.DegreesCelsius is < -40 or > 85 || pressure.Hectopascals is < 300 or > 1100;
        double density = WeatherHelper.CalculateAirDensity(pressure, temperature, humidity).KilogramsPerCubicMeter;
        Publish(SensorRole.WholeRig, Channel.AirTemperature, temperature.Kelvins, timeMicros, suspect);
        Publish(SensorRole.WholeRig, Channel.AirPressure, pressure.Pascals, timeMicros, suspect);
        Publish(SensorRole.WholeRig, Channel.AirHumidity, humidity.Percent / 100, timeMicros, suspect);
        Publish(SensorRole.WholeRig, Channel.AirDensity, density, timeMicros, suspect);
    }

    private byte ReadRegister(byte register)
    {
        Span<byte> value = stackalloc byte[1];
        bus.WriteRead([register], value);
        return value[0];
    }
}
