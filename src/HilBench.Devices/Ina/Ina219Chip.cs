using System.Device.I2c;
using HilBench.Devices.Header;

namespace HilBench.Devices.Ina;

/// <summary>
/// An INA219, by its registers. The binding reads 16.4 V and above as negative, and a negative current as a large positive one.
/// </summary>
internal sealed class Ina219Chip : IInaChip
{
    public const byte Configuration = 0;
    public const byte ShuntVoltage = 1;
    public const byte BusVoltage = 2;
    public const ushort PowerUpConfiguration = 0x399F;

    // The ranges of 32 V and ±320 mV, four 12-bit conversions averaged for each, continuously.
    private const ushort Averaging = (0b111 << 11) | (0b1010 << 7) | (0b1010 << 3) | 0b111;
    private const ushort Reset = 0x8000;

    private readonly I2cDevice bus;
    private readonly double shuntOhms;

    public Ina219Chip(I2cDevice bus, double shuntOhms)
    {
        // It has no ID register, so it is known by what it resets to.
        (this.bus, this.shuntOhms) = (bus, shuntOhms);
        bus.WriteWord(Configuration, Reset);
        if (bus.ReadWord(Configuration) != PowerUpConfiguration)
        {
            throw new IOException("the chip there is not an INA219");
        }

        bus.WriteWord(Configuration, Averaging);
    }

    public bool IsConfigured() => bus.ReadWord(Configuration) == Averaging;

    public double ReadVolts() => (bus.ReadWord(BusVoltage) >> 3) * 0.004;

    public double ReadAmperes() => (short)bus.ReadWord(ShuntVoltage) * 10e-6 / shuntOhms;
}
