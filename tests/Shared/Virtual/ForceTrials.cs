using HilBench.Allocation;
using HilBench.Bench.ClosedLoop;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Verdicts.Flights;
using HilBench.VirtualRig.Physics;

namespace HilBench.Testing;

/// <summary>Flies one hobby unit with the calibration that it had when sound, and with its propeller changed since.</summary>
internal sealed class ForceTrials(HobbyRig rig, string trajectory)
{
    public const double WeakShare = 0.8;

    private readonly CalibrationRecord record = HobbyFlights.Calibrate(rig).Record;
    private readonly FlightSetup setup = HobbyFlights.Setup(rig, trajectory);

    /// <summary>Each set of devices in turn. One rig in three has its cells at 10 samples a second, as most modules come.</summary>
    public static HobbyRig Draw(int seed)
    {
        DeviceSet[] sets = Enum.GetValues<DeviceSet>();
        var rig = HobbyRig.Draw(seed, sets[seed % sets.Length]);
        return seed % 3 == 0 ? rig with { Text = rig.Text.Replace("cell_rate = \"80 Hz\"", "cell_rate = \"10 Hz\"", StringComparison.Ordinal) } : rig;
    }

    public FlightOutcome Sound() => Fly(rig.Truth).Outcome;

    public FlightOutcome OnAnotherDay() => Fly(rig.OnAnotherDay(2).Truth).Outcome;

    public FlightOutcome WithoutVibration() => Fly(rig.Truth with { Cells = rig.Truth.Cells with { Vibration = 0, WildSamples = 0 } }).Outcome;

    public FlightOutcome Reversed() => Fly(rig.OnAnotherDay(2).Truth with { Reversed = true }).Outcome;

    /// <summary>The flight with a weak propeller on the rig, and the same in pure simulation.</summary>
    public (FlightOutcome OnRig, FlightMetrics Simulated) Weak()
    {
        (FlightOutcome outcome, FlightSetup flown) = Fly(rig.Truth with { ThrustCoefficient = WeakShare * rig.Truth.ThrustCoefficient });
        UnitModel believed = flown.Airframe.Arms[0].Unit;
        UnitModel weak = believed with { ThrustCoefficient = WeakShare * believed.ThrustCoefficient };
        return (outcome, SimulatedFlight.Fly((flown with { ExternalArms = [] }).WithPlantUnit(0, weak)));
    }

    private (FlightOutcome Outcome, FlightSetup Flown) Fly(UnitTruth truth)
    {
        using VirtualBench bench = (rig with { Truth = truth }).Open(rig.Seed + 1);
        var flight = new RigFlight(bench.Bench, setup, [record]);
        return (FlightOutcome.Of(bench.Run(flight).Log), flight.Flight.Setup);
    }
}
