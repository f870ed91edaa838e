using HilBench.VirtualRig.Physics;
using MathNet.Numerics.RootFinding;

namespace HilBench.VirtualRig.Faults;

/// <summary>A change to a unit's physics, of a size that the user may give.</summary>
internal sealed record Defect(string Meaning, double Default, double Max, Func<UnitTruth, double, UnitTruth> Apply);

/// <summary>Faults that a unit has from the start, and that a pre-flight check should find.</summary>
internal static class Defects
{
    // A chip that costs a tenth of the thrust shakes the mount by about 1 g.
    private const double ChipUnbalanceMPerS2 = 100;

    public static IReadOnlyDictionary<string, Defect> ByName { get; } = new Dictionary<string, Defect>
    {
        // A chip takes blade area from the tip, so some drag and inertia go with the thrust.
        ["chipped-propeller"] = new("the share of thrust lost", 0.1, 0.9, (unit, share) => unit with
        {
            ThrustCoefficient = unit.ThrustCoefficient * (1 - share),
            DragCoefficient = unit.DragCoefficient * (1 - (0.5 * share)),
            InertiaKgM2 = unit.InertiaKgM2 * (1 - (0.5 * share)),
            Shake = unit.Shake.WithMoreUnbalance(ChipUnbalanceMPerS2 * share),
        }),
        ["unbalanced-propeller"] = new("the added shake at hover, in g", 1, 20, (unit, gravities) => unit with
        {
            Shake = unit.Shake.WithMoreUnbalance(gravities * Channels.GravityMPerS2),
        }),

        // Thrust goes with the fourth power of the diameter, and drag and inertia with the fifth.
        ["wrong-propeller"] = new("the share by which the diameter is smaller", 0.08, 0.5, (unit, share) => unit with
        {
            ThrustCoefficient = unit.ThrustCoefficient * Math.Pow(1 - share, 4),
            DragCoefficient = unit.DragCoefficient * Math.Pow(1 - share, 5),
            InertiaKgM2 = unit.InertiaKgM2 * Math.Pow(1 - share, 5),
        }),
        ["worn-bearing"] = new("the share more power at hover", 0.15, 2, WithWornBearing),
        ["reversed-rotor"] = new("not used", 1, 1, (unit, _) => unit with { Reversed = true }),
        ["slow-servo"] = new("the share slower", 0.3, 0.9, (unit, share) => unit with
        {
            ServoGainPerS = unit.ServoGainPerS * (1 - share),
            ServoRateRadPerS = unit.ServoRateRadPerS * (1 - share),
        }),
        ["servo-backlash"] = new("the added play in degrees", 3, 20, (unit, degrees) => unit with
        {
            ServoBacklashRad = unit.ServoBacklashRad + double.DegreesToRadians(degrees),
        }),
        ["weak-battery"] =
            new("the share more internal resistance", 2, 20, (unit, share) => unit with { BatteryOhms = unit.BatteryOhms * (1 + share) }),
        ["drifted-cell"] =
            new("the creep of the thrust cell's zero, in hover thrusts a minute", 0.15, 2, (unit, creep) => unit with { CellCreepPerMinute = creep }),
    };

    private static UnitTruth WithWornBearing(UnitTruth unit, double share)
    {
        double hover = unit.HoverSpeedRadPerS, wanted = unit.SteadyPowerW(hover) * (1 + share);
        double torque = Brent.FindRoot(nm => (unit with { BearingTorqueNm = nm }).SteadyPowerW(hover) - wanted, -1e-9, wanted / hover, 1e-10);
        return unit with { BearingTorqueNm = torque };
    }
}
