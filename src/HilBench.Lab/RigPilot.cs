using HilBench.Bench.ClosedLoop;
using HilBench.Flight;
using HilBench.Flight.Comparison;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Lab;

/// <summary>Flies a campaign's flights on a rig, each into a log of its own. A safety stop ends the campaign.</summary>
internal sealed class RigPilot(RigSession session, Airframe plain, IReadOnlyList<CalibrationRecord> records)
{
    private readonly List<string> warnings = [];
    private int flights;

    public IEnumerable<string> Warnings => warnings.Distinct();

    public bool IsInconclusive { get; private set; }

    /// <summary>The airframe as it will fly. What the rig cannot fly is refused here, before anything is armed.</summary>
    public Airframe Calibrated(Campaign campaign) =>
        new RigFlight(session.Bench, new FlightSetup(plain, campaign.Methods[0], campaign.Trajectories[0]), records).Flight.Setup.Airframe;

    public CampaignResult Run(Campaign campaign, RunFolder folder) =>
        (campaign with { Pilot = (setup, afterTick) => Fly(setup, afterTick, folder, campaign.FlightCount) }).Run();

    private FlightMetrics? Fly(FlightSetup setup, Action<SimulatedFlight> afterTick, RunFolder folder, int flightCount)
    {
        const string Counted = "Only trajectories that were flown in full are counted.";
        if (session.IsStopped())
        {
            warnings.Add($"A safety stop ended the comparison before flight {flights + 1}. {Counted}");
            return null;
        }

        var flight = new RigFlight(session.Bench, setup with { Airframe = plain }, records) { Stepped = afterTick };
        string name = $"{setup.Trajectory.Name} under {setup.Method.Name()}";
        flights++;
        (RunSummary summary, RunLog log) =
            FlyJob.Fly(session, $"Flying {name} ({flights} of {flightCount})", flight, folder, folder.FlightLogOf(flights));
        warnings.AddRange(FlightOutcome.Of(log).Warnings);
        if (summary.Stopped)
        {
            warnings.Add($"A safety stop ended the comparison in flight {flights}, {name}. {Counted}");
            return null;
        }

        if (summary.TimingProblem is { } problem)
        {
            IsInconclusive = true;
            warnings.Add($"Flight {flights}, {name}, is inconclusive: {problem}.");
        }

        return flight.Flight.Metrics();
    }
}
