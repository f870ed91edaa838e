using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.VirtualRig;
using HilBench.VirtualRig.Faults;
using HilBench.VirtualRig.Physics;

namespace HilBench.Lab;

/// <summary>How a virtual rig is to run.</summary>
internal sealed record VirtualOptions
{
    /// <summary>Picks the noise; 1 where it is not given.</summary>
    public int? Seed { get; init; }

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    /// <summary>Keeps step with the wall clock, for a person to watch.</summary>
    public bool RealTime { get; init; }

    /// <summary>Changes each unit's true values, for studies over many units.</summary>
    public Func<UnitTruth, UnitTruth>? Unit { get; init; }
}

/// <summary>The one place that chooses between this machine's ports and the virtual rig.</summary>
internal static class RigOpener
{
    public static IHardware Hardware(RigSpec rig, VirtualOptions options)
    {
        if (rig.Virtual is not null)
        {
            return Virtual(rig, options);
        }

        return options.Seed is null && options.Faults.Count == 0
            ? new SystemHardware()
            : throw new InputException(
                rig.FileName, "--seed and --fault act on a virtual rig only. Leave them out, or give them to hilbench virtual-rig.");
    }

    /// <summary>The rig's virtual twin, whether or not its file has a <c>[virtual]</c> section.</summary>
    public static VirtualHardware Virtual(RigSpec rig, VirtualOptions options)
    {
        IReadOnlyList<TomlSection> units = rig.Virtual?.Allow("units").Sections("units") ?? [];
        if (units.Count > 1 && units.Count != rig.Arms.Count)
        {
            throw units[^1].Error($"there are {units.Count} [[virtual.units]] for {rig.Arms.Count} arm(s). Give one for each arm, or one for all.");
        }

        UnitTruth Truth(ArmSpec arm, int index)
        {
            var truth = new UnitTruth { CellTurnsWithArm = arm.CellTurnsWithArm, UnitMassKg = arm.UnitMassKg };
            truth = units.Count == 0 ? truth : truth.With(units[Math.Min(index, units.Count - 1)]);
            return options.Unit?.Invoke(truth) ?? truth;
        }

        return new VirtualHardware(new VirtualWorld([.. rig.Arms.Select(Truth)], options.Seed ?? 1, options.Faults), rig.Devices, options.RealTime);
    }
}
