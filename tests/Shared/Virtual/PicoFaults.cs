using HilBench.Bench.ClosedLoop;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Faults;

namespace HilBench.Testing;

/// <summary>The fault campaign on hobby units behind a Pico board.</summary>
internal static class PicoFaults
{
    /// <summary>The faults that a set of sensors can show, with the bounds of docs/pico-board.md.</summary>
    public static (string Fault, TripCause[] Causes, double BoundS)[] Of(PicoSensors sensors) =>
    [
        .. from fault in FaultCampaign.Faults
           let boundS = sensors == PicoSensors.All ? fault.BoundS : BoundWithEscOnly(fault.Fault, fault.BoundS)
           where boundS is not null
           select (fault.Fault, fault.Causes, boundS.Value),
        ("cut-esc-wire", [TripCause.StaleData], 0.1),
    ];

    /// <summary>Seeds take turns with the faults.</summary>
    public static CampaignRun Faulty(int seed, PicoSensors sensors)
    {
        HobbyRig hobby = HobbyPico.Draw(seed, sensors);
        (string, TripCause[], double)[] faults = Of(sensors);
        return FaultCampaign.Strike(
            seed,
            faults[seed % faults.Length],
            fault => hobby.Open(seed, fault),
            rig => new RigFlight(rig.Bench, HobbyFlights.Setup(hobby, "hover"), [HobbyFlights.Calibrate(hobby).Record]));
    }

    /// <summary>A calibration of a rotor that cannot turn at all, and the highest throttle that it was given.</summary>
    public static (Trip? Trip, double HighestThrottle) JammedAtRest(HobbyRig hobby)
    {
        using VirtualBench rig = hobby.Open(hobby.Seed, new Fault("jammed-rotor", 0));
        double highest = 0;
        rig.Bench.Ticked = _ => highest = Math.Max(highest, rig.Bench.Arms[0].Command.Throttle);
        Trip? trip = rig.Run().Summary.Trip;
        return (trip, highest);
    }

    // A limit is confirmed by three samples. The ESC sends its current every 40 ms, as a mean over 50, and its voltage every 200.
    private static double? BoundWithEscOnly(string fault, double usualS) => fault switch
    {
        "dead-cell" or "lost-propeller" or "jammed-servo" or "frozen-telemetry" => null,
        "short-circuit" => 0.4,
        "over-voltage" or "under-voltage" => 1.3,
        _ => usualS,
    };
}
