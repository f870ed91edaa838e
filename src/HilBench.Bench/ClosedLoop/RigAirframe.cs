using HilBench.Allocation;
using HilBench.Bench.Loop;
using HilBench.Bench.Rigs;
using HilBench.Bench.Sensing;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Verdicts.Flights;

namespace HilBench.Bench.ClosedLoop;

/// <summary>Fits an airframe to a rig: its units are as calibrated, its loop runs at the rig's rate, and the rig's arms keep to the rig's limits.</summary>
internal static class RigAirframe
{
    // The allocator is kept this far inside the rig's limits, which overshoot and noise would otherwise trip.
    private const double LimitShare = 0.95;

    // A calibrated thrust under this share of the airframe file's is more than thin air or a maker's hope explains.
    private const double WeakShare = 0.86;

    /// <param name="bench">Each of its arms takes the place of its <c>airframe_arm</c>.</param>
    /// <param name="filed">As its file describes it.</param>
    /// <param name="records">One for each arm of the rig. The airframe's other arms are models of the first.</param>
    /// <exception cref="InputException">The units cannot carry the airframe, or not within the rig's limits.</exception>
    public static CalibratedAirframe Fit(TestBench bench, Airframe filed, IReadOnlyList<CalibrationRecord> records)
    {
        RigSpec rig = bench.Rig;
        int[] bound = [.. rig.Arms.Select(arm => arm.AirframeArm)];
        (Airframe airframe, IReadOnlyList<string> lacks) = CalibratedAirframe.From(
            filed with { LoopRateHz = 1 / Micros.ToSeconds(rig.LoopPeriodMicros) },
            [.. filed.Arms.Select((_, arm) => records[Math.Max(0, Array.IndexOf(bound, arm))])]);
        var warnings = new List<string>(lacks);
        foreach (BenchArm arm in bench.Arms)
        {
            int index = arm.Spec.AirframeArm;
            warnings.AddRange(Doubts(arm.Spec.Name, records[arm.Index], filed.Arms[index].Unit, airframe.Arms[index].Unit));
            airframe = airframe.WithUnit(index, Within(rig, arm, airframe));
        }

        return new CalibratedAirframe(airframe, [.. warnings.Distinct()]);
    }

    private static IEnumerable<string> Doubts(string unitName, CalibrationRecord record, UnitModel filed, UnitModel calibrated)
    {
        if (unitName != record.UnitName)
        {
            yield return $"{unitName} was flown with the calibration of another unit, {record.UnitName}.";
        }

        // A propeller that was already weak when it was calibrated agrees with its calibration, so only the airframe file can show it up.
        double share = calibrated.ThrustCoefficient / filed.ThrustCoefficient;
        if (share < WeakShare)
        {
            yield return $"By its calibration, {record.UnitName} gives {100 * share:F0} % of the airframe file's thrust, and the allocator was "
                + "told so. If the file is right, the propeller was weak or reversed when it was calibrated.";
        }
    }

    private static UnitModel Within(RigSpec rig, BenchArm arm, Airframe airframe)
    {
        Arm own = airframe.Arms[arm.Spec.AirframeArm];
        double hover = airframe.HoverSpeedRadPerS;
        double top = LimitShare * Math.Min(rig.Limits.MaxSpeedRadPerS, Math.Sqrt(rig.Limits.MaxThrustN / own.Unit.ThrustCoefficient));
        if (hover >= LimitShare * top)
        {
            throw new InputException(
                rig.FileName, $"its limits leave no room to fly: they allow {Rpm.From(top):F0} rpm, and the airframe takes {Rpm.From(hover):F0} rpm "
                    + "to hover. Raise max_speed and max_thrust, or lower its mass.");
        }

        UnitModel unit = own.Unit with { MaxSpeedRadPerS = Math.Min(own.Unit.MaxSpeedRadPerS, top) };
        if (RigArm.TiltSourceOf(arm, own) is TiltSource.Fixed or TiltSource.Modelled)
        {
            return unit;
        }

        double least = Math.Max(unit.MinTiltRad, rig.Limits.MinTiltRad), most = Math.Min(unit.MaxTiltRad, rig.Limits.MaxTiltRad);
        return least < most
            ? unit with { MinTiltRad = least, MaxTiltRad = most }
            : throw new InputException(
                rig.FileName, $"its limits leave no room to fly: arm {arm.Spec.AirframeArm} of the airframe needs to tilt. Widen min_tilt and max_tilt.");
    }
}
