using HilBench.Allocation;
using HilBench.Autopilots.Links;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Identification.Exports;
using HilBench.Verdicts.Flights;

namespace HilBench.Autopilots.Flights;

/// <summary>An airframe whose rotors take a throttle, with no governor: each tends to its map's speed with its unit's own lags and dead time.</summary>
/// <param name="Airframe">The plant.</param>
/// <param name="Maps">One for each arm.</param>
/// <param name="Vehicle">The order of the autopilot's outputs.</param>
/// <param name="Range">The throttles between which the autopilot flies.</param>
/// <param name="Warnings">What no calibration gave, and what the autopilot cannot describe.</param>
internal sealed record ThrottledAirframe(
    Airframe Airframe, IReadOnlyList<ThrottleMap> Maps, Multirotor Vehicle, ThrottleRange Range, IReadOnlyList<string> Warnings)
{
    /// <param name="setup">Gives the airframe.</param>
    /// <param name="records">None for the file's own units, one for all its arms, or one for each.</param>
    /// <param name="todaysAirKgM3">A rig's arms feel today's air, so the models are put in it too. Null leaves each in its calibration's.</param>
    /// <exception cref="InputException">A record lacks what the model needs, or the airframe cannot be flown.</exception>
    public static ThrottledAirframe From(AutopilotSetup setup, IReadOnlyList<CalibrationRecord> records, double? todaysAirKgM3 = null)
    {
        Airframe file = setup.Flight.Airframe;
        var vehicle = new Multirotor(file.Name, file.Arms, file.MassKg * file.GravityMPerS2);
        if (vehicle.Rotors.Count > SimulatorLink.MaxOutputs)
        {
            throw new InputException(file.Name, $"has {vehicle.Rotors.Count} rotors, and an autopilot's link carries {SimulatorLink.MaxOutputs}.");
        }

        var calibrated = CalibratedAirframe.Simulated(file, records);
        CalibrationRecord[] each = [.. file.Arms.Select((arm, i) => records.Count > 0 ? records[i % records.Count] : AssumedRecord.Of(arm.Unit))];
        Airframe airframe = calibrated.Airframe;
        for (int arm = 0; arm < each.Length && records.Count > 0; arm++)
        {
            airframe = Ungoverned(airframe, arm, each[arm], airShare: todaysAirKgM3 / each[arm].Conditions.OwnAirKgM3 ?? 1);
        }

        (setup.Flight with { Airframe = airframe, Trajectory = Trajectory.Free(setup.Autopilot.Name) }).RequireFlyable();
        var export = new Export(each[0], $"the calibration of {each[0].UnitName}", new ExportOptions { Vehicle = vehicle, Range = setup.Range });
        string[] warnings = [.. records.Count > 0 ? calibrated.Warnings : [AssumedRecord.Warning], .. setup.Autopilot.Lacks(vehicle)];
        return new ThrottledAirframe(airframe, [.. each.Select(record => record.ThrottleMap!)], vehicle, setup.Autopilot.RangeOf(export), warnings);
    }

    private static Airframe Ungoverned(Airframe airframe, int arm, CalibrationRecord record, double airShare)
    {
        if (record.ThrottleMap is not { } map || CalibratedAirframe.LagS(record) is not { } lagS)
        {
            throw new InputException(
                $"the calibration of {record.UnitName}",
                "has no throttle map or no lag, so an autopilot's throttle cannot be modelled. Run hilbench calibrate, or fit a log with steps.");
        }

        UnitModel unit = airframe.Arms[arm].Unit;
        return airframe.WithUnit(arm, unit with
        {
            ThrustCoefficient = airShare * unit.ThrustCoefficient,
            DragCoefficient = airShare * unit.DragCoefficient,
            MaxSpeedRadPerS = Math.Max(unit.MaxSpeedRadPerS, map.Speed(1, 0)),
            RotorGainPerS = 1 / (record.TimeConstantUp?.Value ?? lagS),
        }).WithHabits(arm, habits => habits with { SlowingGainPerS = 1 / (record.TimeConstantDown?.Value ?? lagS) });
    }
}
