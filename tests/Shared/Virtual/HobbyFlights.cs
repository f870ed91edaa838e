using HilBench.Allocation;
using HilBench.Bench.ClosedLoop;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Testing;

/// <summary>How one hobby unit got through a calibration, and through a flight on another day.</summary>
/// <param name="Rig">The unit.</param>
/// <param name="CalibrationS">Of rig time.</param>
/// <param name="Verdict">Of the flight. Null where there was none.</param>
/// <param name="Problem">A trip, an unconfirmed stop or a refusal to fly. Null if there was none.</param>
internal sealed record HobbyFlight(HobbyRig Rig, double CalibrationS, FlightVerdict? Verdict, string? Problem)
{
    /// <summary>Null where there was no flight.</summary>
    public FlightOutcome? Outcome { get; init; }
}

/// <summary>Flies hobby units in the reference airframe, scaled to each unit's propeller, under ordinary conditions.</summary>
internal static class HobbyFlights
{
    private const double ReferenceDiameterM = 0.3048;

    public static HobbyFlight Fly(HobbyRig rig, string trajectory)
    {
        (RunSummary calibration, CalibrationRecord record, double seconds) = Calibrate(rig);
        if (calibration.Stopped)
        {
            return new HobbyFlight(rig, seconds, null, $"{rig}, calibrating: {calibration.Trip?.Message ?? "stop unconfirmed"}");
        }

        using VirtualBench bench = rig.OnAnotherDay(2).Open(rig.Seed + 1);
        FlightSetup setup = Setup(rig, trajectory);
        return Fly(rig, bench, setup with { Airframe = setup.Airframe.UnderOrdinaryConditions(), Seed = rig.Seed }, [record], seconds);
    }

    /// <summary>The flight alone, after a calibration that took so many seconds.</summary>
    public static HobbyFlight Fly(HobbyRig rig, VirtualBench bench, FlightSetup setup, IReadOnlyList<CalibrationRecord> records, double seconds)
    {
        try
        {
            (RunSummary flight, RunLog log) = bench.Run(new RigFlight(bench.Bench, setup, records));
            var outcome = FlightOutcome.Of(log);
            string? problem = flight.Stopped ? $"{rig}, flying: {flight.Trip?.Message ?? "stop unconfirmed"}" : null;
            return new HobbyFlight(rig, seconds, outcome.Verdict, problem) { Outcome = outcome };
        }
        catch (InputException refusal)
        {
            return new HobbyFlight(rig, seconds, null, $"{rig}, refused: {refusal.Message}");
        }
    }

    public static (RunSummary Summary, CalibrationRecord Record, double RigTimeS) Calibrate(HobbyRig rig)
    {
        using VirtualBench bench = rig.Open(rig.Seed);
        (RunSummary summary, RunLog log) = bench.Run();
        var options = new FitOptions { EquilibriumSpeedRadPerS = rig.Truth.HoverSpeedRadPerS };
        return (summary, Calibrator.Fit(log.Recordings(), options).Record, bench.World.NowMicros / 1e6);
    }

    /// <summary>An airframe that such units carry at their hover speed. Its file knows their coefficients, as from a datasheet.</summary>
    public static FlightSetup Setup(HobbyRig rig, string trajectory, Airframe reference = null)
    {
        FlightSetup setup = Shipped.Flight(trajectory);
        reference ??= setup.Airframe;
        double size = rig.DiameterM / ReferenceDiameterM;
        double massKg = reference.Arms.Count * rig.Truth.HoverThrustN / reference.GravityMPerS2;
        UnitModel unit = reference.Arms[0].Unit with
        {
            ThrustCoefficient = rig.Truth.ThrustCoefficient,
            DragCoefficient = rig.Truth.DragCoefficient,
            InertiaKgM2 = rig.Truth.InertiaKgM2,
        };
        return setup with
        {
            Airframe = reference with
            {
                MassKg = massKg,
                InertiaKgM2 = massKg / reference.MassKg * size * size * reference.InertiaKgM2,
                Arms = [.. reference.Arms.Select(arm => arm with { LengthM = arm.LengthM * size, Unit = unit })],
            },
        };
    }
}
