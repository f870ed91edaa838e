using System.Device.I2c;
using HilBench.Devices.Header;
using Binding = Iot.Device.Mlx90614.Mlx90614;

namespace HilBench.Devices.Mlx90614;

/// <summary>Reads the temperature of what an MLX90614 looks at.</summary>
internal sealed class Mlx90614Device : WorkerDevice
{
    // The chip's range begins here. The binding takes its error flag, bit 15, for a sign, and so gives less than absolute zero.
    private const double LowestK = Channels.ZeroCelsiusK - 70;

    private readonly Binding chip;
    private readonly int arm;

    public Mlx90614Device(Mlx90614Settings settings, I2cDevice bus, IHardware hardware, IReadingSink readings)
        : base(settings, hardware, readings)
    {
        (chip, arm) = (new Binding(new CheckedSmbus(bus)), settings.Arm);

        // The chip has no ID. A right checksum shows that it is there, and that the bus is not too fast for it.
        chip.ReadAmbientTemperature();
    }

    protected override bool Work(long nowMicros)
    {
        double kelvin = chip.ReadObjectTemperature().Kelvins;
        Publish(arm, Channel.MotorTemperature, kelvin, IsUnstalledSince(nowMicros) ? nowMicros : null, suspect: kelvin < LowestK);
        return true;
    }
}
