using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.VirtualRig.Faults;
using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig;

/// <summary>A part of the virtual rig that acts once in each physics step.</summary>
internal interface ISteppable
{
    void Step(long nowMicros);
}

/// <summary>The virtual rig's arms, the twins and wires between them and the host, and its faults. A seed repeats it exactly.</summary>
internal sealed class VirtualWorld
{
    private readonly List<ISteppable> parts = [];
    private readonly List<Fault> pending;
    private readonly VirtualUnit[] units;
    private readonly long?[] firstTurnedAt;
    private readonly Random spare;

    public VirtualWorld(IReadOnlyList<UnitTruth> truths, int seed, IReadOnlyList<Fault> faults)
    {
        if (faults.FirstOrDefault(fault => fault.Arm >= truths.Count) is { } astray)
        {
            throw new InputException($"--fault {astray.Name}", $"the rig has no arm {astray.Arm}. Name one from 0 to {truths.Count - 1}.");
        }

        // Neighbouring seeds of System.Random give related streams, so the seed is hashed first.
        byte[] hash = System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(seed));
        (Random, spare) = (new Random(BitConverter.ToInt32(hash)), new Random(BitConverter.ToInt32(hash, sizeof(int))));
        pending = [.. faults.Where(fault => Accidents.ByName.ContainsKey(fault.Name))];
        units = [.. truths.Select(
            (truth, arm) => new VirtualUnit(WithDefects(truth, faults.Where(fault => fault.Arm == arm)), new Random(Random.Next())))];
        firstTurnedAt = new long?[units.Length];
    }

    public IReadOnlyList<VirtualUnit> Units => units;

    public Random Random { get; }

    public long NowMicros { get; private set; }

    /// <summary>When the latest accident struck.</summary>
    public long? StruckAtMicros { get; private set; }

    public bool EmergencyStopOpen { get; set; }

    /// <summary>No byte passes on any line or bus.</summary>
    public bool LinksCut { get; set; }

    /// <summary>The share of bytes that arrive damaged.</summary>
    public double ByteErrorRate { get; set; }

    /// <summary>Noise for one more sensor, which leaves that of all others as it is without it.</summary>
    public Random NewNoise() => new(spare.Next());

    public void Add(ISteppable part) => parts.Add(part);

    /// <summary>Lets one of <see cref="Accidents"/> strike now.</summary>
    public void Strike(string accident, int arm = 0)
    {
        Accidents.ByName[accident](this, units[arm]);
        StruckAtMicros = NowMicros;
    }

    public void Step()
    {
        NowMicros += VirtualUnit.StepMicros;
        for (int i = pending.Count - 1; i >= 0; i--)
        {
            if (NowMicros - firstTurnedAt[pending[i].Arm] >= Micros.FromSeconds(pending[i].Value))
            {
                Strike(pending[i].Name, pending[i].Arm);
                pending.RemoveAt(i);
            }
        }

        for (int arm = 0; arm < units.Length; arm++)
        {
            units[arm].Step();
            firstTurnedAt[arm] ??= units[arm].Motor.SpeedRadPerS > 0 ? NowMicros : null;
        }

        foreach (ISteppable part in parts)
        {
            part.Step(NowMicros);
        }
    }

    private static UnitTruth WithDefects(UnitTruth truth, IEnumerable<Fault> faults) =>
        faults.Aggregate(truth, (unit, fault) => Defects.ByName.GetValueOrDefault(fault.Name)?.Apply(unit, fault.Value) ?? unit);
}
