using HilBench.Devices.Pulses;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.Pulses;

/// <summary>A PCA9685 whose oscillator runs as the rig file says. Its pulses go on whatever becomes of the host.</summary>
internal sealed class Pca9685Twin : I2cTwin
{
    private const int AllChannels = 0xFA;
    private const int Prescale = 0xFE;

    private readonly Pca9685Settings wiring;
    private readonly PulseLoad[] loads;
    private readonly byte[] registers = new byte[256];

    public Pca9685Twin(Pca9685Settings wiring, VirtualWorld world)
        : base(wiring.Chip, world, [.. wiring.Outputs.Select(output => world.Units[output.Role.Arm])])
    {
        (this.wiring, loads) = (wiring, [.. wiring.Outputs.Select(output => new PulseLoad(output, world))]);
        Reset();
    }

    private bool Asleep => (registers[Pca9685Device.Mode1] & Pca9685Device.Sleep) != 0;

    public override void Step(long nowMicros)
    {
        base.Step(nowMicros);
        double countS = (registers[Prescale] + 1) / wiring.OscillatorHz;
        for (int i = 0; i < loads.Length; i++)
        {
            int at = Pca9685Device.FirstChannel + (4 * wiring.Outputs[i].Channel);
            int on = registers[at] | (registers[at + 1] << 8), off = registers[at + 2] | (registers[at + 3] << 8);
            int counts = Asleep || (off & Pca9685Device.FullOff) != 0 ? 0 : (off - on) & (Pca9685Device.CountsPerPeriod - 1);
            loads[i].Step(counts * countS, Pca9685Device.CountsPerPeriod * countS);
        }
    }

    protected override void Reset()
    {
        Array.Clear(registers);
        (registers[Pca9685Device.Mode1], registers[Prescale]) = (0x11, 0x1E);
        StoreInEveryChannel(3, Pca9685Device.FullOff >> 8);
    }

    protected override void Store(ReadOnlySpan<byte> bytes)
    {
        foreach (byte next in bytes)
        {
            if (Pointer is >= AllChannels and < Prescale)
            {
                StoreInEveryChannel(Pointer - AllChannels, next);
            }
            else if (Pointer != Prescale || Asleep)
            {
                registers[Pointer] = next;
            }

            Advance();
        }
    }

    protected override void Load(Span<byte> bytes)
    {
        for (int i = 0; i < bytes.Length; i++, Advance())
        {
            bytes[i] = registers[Pointer];
        }
    }

    private void Advance() => Pointer += (byte)((registers[Pca9685Device.Mode1] & Pca9685Device.AutoIncrement) != 0 ? 1 : 0);

    private void StoreInEveryChannel(int offset, byte value)
    {
        for (int channel = 0; channel < 16; channel++)
        {
            registers[Pca9685Device.FirstChannel + (4 * channel) + offset] = value;
        }
    }
}
