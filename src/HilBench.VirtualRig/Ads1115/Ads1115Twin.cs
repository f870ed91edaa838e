using HilBench.Devices.Ads1115;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.Ads1115;

/// <summary>An ADS1115 in single-shot mode. Until a conversion ends, its result register holds the one before.</summary>
internal sealed class Ads1115Twin(Ads1115Settings wiring, VirtualWorld world)
    : WordRegisterTwin(wiring.Chip, world, [.. wiring.Inputs.Select(input => world.Units[input.Arm])])
{
    private const int PowerUpConfiguration = 0x0583;

    private static readonly double[] RangesV = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256];
    private static readonly int[] RatesHz = [8, 16, 32, 64, 128, 250, 475, 860];

    private readonly VirtualSensors[] sensors = [.. wiring.Inputs.Select(input => world.Units[input.Arm].Sensors)];
    private int configuration = PowerUpConfiguration;
    private int result;
    private int converting;
    private long? doneAt;

    public override void Step(long nowMicros)
    {
        base.Step(nowMicros);
        (result, doneAt) = nowMicros >= doneAt ? (converting, null) : (result, doneAt);
    }

    protected override void Reset() => (configuration, result, doneAt) = (PowerUpConfiguration, 0, null);

    protected override void Store(byte register, int word)
    {
        if (register != Ads1115Device.Configuration)
        {
            return;
        }

        configuration = word & ~Ads1115Device.Idle;
        if (word != configuration && doneAt is null)
        {
            converting = Counts(Volts((word >> 12 & 7) - 4) / RangesV[word >> 9 & 7] * 32768, short.MinValue, short.MaxValue);
            doneAt = NowMicros + (1_000_000 / RatesHz[word >> 5 & 7]);
        }
    }

    protected override int Load(byte register) =>
        register == Ads1115Device.Configuration ? configuration | (doneAt is null ? Ads1115Device.Idle : 0) : result;

    private double Volts(int pin)
    {
        for (int i = 0; i < sensors.Length; i++)
        {
            if (wiring.Inputs[i].Pin == pin)
            {
                return Math.Clamp(wiring.Inputs[i].Scale.Raw(sensors[i].Read(wiring.Inputs[i].Channel)), 0, wiring.SupplyV);
            }
        }

        return 0;
    }
}
