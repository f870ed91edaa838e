using System.Buffers.Binary;
using HilBench.Devices.Mlx90614;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;
using MathNet.Numerics.Distributions;

namespace HilBench.VirtualRig.Mlx90614;

/// <summary>
/// An MLX90614 that looks at a motor's bell. It takes that for a black body, so it reads low. For a quarter of a second after a restart,
/// it sets its error flag.
/// </summary>
internal sealed class Mlx90614Twin(Mlx90614Settings wiring, VirtualWorld world) : I2cTwin(wiring.Chip, world, world.Units[wiring.Arm])
{
    private const byte OwnTemperature = 0x06;
    private const byte ObjectTemperature = 0x07;
    private const ushort ErrorFlag = 0x8000;
    private const double KelvinPerCount = 0.02;
    private const double NoiseK = 0.06;
    private const long StartMicros = 250_000;

    // Of anodised aluminium. The rest of what the chip sees is the room, mirrored.
    private const double Emissivity = 0.85;

    private readonly VirtualUnit unit = world.Units[wiring.Arm];
    private readonly Random random = world.NewNoise();
    private long readyAt;

    protected override void Reset() => readyAt = NowMicros + StartMicros;

    protected override void Store(ReadOnlySpan<byte> bytes)
    {
    }

    protected override void Load(Span<byte> bytes)
    {
        double airK = unit.Truth.Rotor.AirTemperatureK;
        double seenK = Math.Pow(double.Lerp(Math.Pow(airK, 4), Math.Pow(unit.Heat.BellK, 4), Emissivity), 0.25);
        ushort word = Pointer switch
        {
            OwnTemperature => Counts(airK),
            ObjectTemperature => NowMicros < readyAt ? ErrorFlag : Counts(seenK),
            _ => 0,
        };

        Span<byte> reply = stackalloc byte[3];
        BinaryPrimitives.WriteUInt16LittleEndian(reply, word);
        reply[2] = CheckedSmbus.Checksum(wiring.Chip.Address, Pointer, reply);
        reply[..bytes.Length].CopyTo(bytes);
    }

    private ushort Counts(double kelvin) => (ushort)Math.Min(ErrorFlag - 1, Math.Round(Normal.Sample(random, kelvin, NoiseK) / KelvinPerCount));
}
