using HilBench.Devices.Bme280;
using HilBench.VirtualRig.Habits;
using HilBench.VirtualRig.Wiring;
using MathNet.Numerics.Distributions;

namespace HilBench.VirtualRig.Bme280;

/// <summary>
/// A BME280 in the first arm's air, in its forced mode. Like the real one it reads warm, holds a constant until it has measured, hears
/// nothing for 2 ms after a reset, and takes up its humidity setting only with the next write of its control register.
/// </summary>
internal sealed class Bme280Twin : I2cTwin
{
    private const byte IdRegister = 0xD0, ResetRegister = 0xE0, HumidityControl = 0xF2, Control = 0xF4, Filter = 0xF5;
    private const byte PressureData = 0xF7, TemperatureData = 0xFA, HumidityData = 0xFD;
    private const byte KnownId = 0x60, ResetWord = 0xB6, ModeBits = 0b11, PressureBits = 0b111_00, TemperatureBits = 0b111_000_00;
    private const int Unmeasured = 0x80000;
    private const long StartMicros = 2000, MeasuringMicros = 9000;

    private const double Humidity = 0.45;
    private const double ReadsWarmK = 0.8, ReadsHighPa = 60;
    private const double NoiseK = 0.01, NoisePa = 3.3, HumidityNoise = 0.0007;

    private readonly byte[] registers = new byte[256];
    private readonly RotorHabits air;
    private readonly Random random;
    private bool measuresHumidity;
    private long awakeAt;
    private long? doneAt;

    public Bme280Twin(Bme280Settings wiring, VirtualWorld world)
        : base(wiring.Chip, world, world.Units[0])
    {
        (air, random) = (world.Units[0].Truth.Rotor, world.NewNoise());
        registers[IdRegister] = KnownId;
        Bme280Trim.WriteTo(registers);
        Reset();
    }

    public override void Step(long nowMicros)
    {
        base.Step(nowMicros);
        if (nowMicros >= doneAt)
        {
            Measure();
            (registers[Control], doneAt) = ((byte)(registers[Control] & ~ModeBits), null);
        }
    }

    protected override void Reset()
    {
        registers.AsSpan(HumidityControl).Clear();
        (measuresHumidity, doneAt, awakeAt) = (false, null, NowMicros + StartMicros);
        Hold(Unmeasured, Unmeasured, Unmeasured >> 4);
    }

    protected override void Store(ReadOnlySpan<byte> bytes)
    {
        if (Pointer == ResetRegister && bytes[0] == ResetWord)
        {
            Reset();
        }
        else if (Pointer is HumidityControl or Control or Filter && NowMicros >= awakeAt)
        {
            registers[Pointer] = bytes[0];
            measuresHumidity = Pointer == Control ? registers[HumidityControl] != 0 : measuresHumidity;
            doneAt = (registers[Control] & ModeBits) != 0 ? NowMicros + MeasuringMicros : null;
        }
    }

    protected override void Load(Span<byte> bytes) => registers.AsSpan(Pointer, bytes.Length).CopyTo(bytes);

    // The Magnus formula.
    private static double SaturationPa(double celsius) => 611.2 * Math.Exp(17.62 * celsius / (243.12 + celsius));

    private void Measure()
    {
        // ρ = (p − 0.378·e) / (R·T), with e the vapour's pressure. The same vapour is a smaller share of saturation at the warm chip.
        double celsius = air.AirTemperatureK - Channels.ZeroCelsiusK, vapourPa = Humidity * SaturationPa(celsius);
        double pascals = (air.AirDensityKgM3 * 287.05 * air.AirTemperatureK) + (0.378 * vapourPa);
        (int temperature, int pressure, int humidity) = Bme280Trim.Counts(
            Normal.Sample(random, celsius + ReadsWarmK, NoiseK),
            Normal.Sample(random, pascals + ReadsHighPa, NoisePa),
            Normal.Sample(random, vapourPa / SaturationPa(celsius + ReadsWarmK), HumidityNoise));

        // One sample gives 16 of the 20 bits.
        Hold(
            (registers[Control] & TemperatureBits) != 0 ? temperature & ~0xF : Unmeasured,
            (registers[Control] & PressureBits) != 0 ? pressure & ~0xF : Unmeasured,
            measuresHumidity ? humidity : Unmeasured >> 4);
    }

    private void Hold(int temperature, int pressure, int humidity)
    {
        Hold20Bits(TemperatureData, temperature);
        Hold20Bits(PressureData, pressure);
        (registers[HumidityData], registers[HumidityData + 1]) = ((byte)(humidity >> 8), (byte)humidity);
    }

    private void Hold20Bits(int at, int counts) =>
        (registers[at], registers[at + 1], registers[at + 2]) = ((byte)(counts >> 12), (byte)(counts >> 4), (byte)(counts << 4));
}
