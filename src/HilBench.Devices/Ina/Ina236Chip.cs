using System.Device.I2c;
using Iot.Device.Adc;
using UnitsNet;

namespace HilBench.Devices.Ina;

/// <summary>An INA236, through the binding, which checks the chip's ID and has its current and bus voltage right.</summary>
internal sealed class Ina236Chip(Ina236 chip) : IInaChip
{
    public const double MaxShuntV = 0.08192;

    private const uint Averages = 4;
    private const int ConversionMicros = 588;

    public static Ina236Chip Configure(I2cDevice bus, double shuntOhms) =>
        new(new Ina236(bus, ElectricResistance.FromOhms(shuntOhms), ElectricCurrent.FromAmperes(MaxShuntV / shuntOhms))
        {
            BusConversionTime = ConversionMicros,
            ShuntConversionTime = ConversionMicros,
            AverageOverNoSamples = Averages,
        });

    public bool IsConfigured() => chip.AverageOverNoSamples == Averages;

    public double ReadVolts() => chip.ReadBusVoltage().Volts;

    public double ReadAmperes() => chip.ReadCurrent().Amperes;
}
