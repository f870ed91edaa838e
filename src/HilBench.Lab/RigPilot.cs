using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Loop;
using HilBench.Flight;
using HilBench.Flight.Comparison;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Lab;

/// <summary>Flies a campaign's flights on a rig, each into a log of its own. A safety stop ends the campaign.</summary>
internal sealed class RigPilot(TestBench bench, Airframe plain, IReadOnlyList<CalibrationRecord> records)
{
    private readonly List<string> warnings = [];
    private int flights;

    public IEnumerable<string> Warnings => warnings.Distinct();

    public RunSummary? Last { get; private set; }

    public bool IsInconclusive { get; private set; }

    /// <summary>The airframe as it will fly. What the rig cannot fly is refused here, before anything is armed.</summary>
    public Airframe Calibrated(Campaign campaign) =>
        new RigFlight(bench, new FlightSetup(plain, campaign.Methods[0], campaign.Trajectories[0]), records).Flight.Setup.Airframe;

    public FlightMetrics? Fly(FlightSetup setup, Action<SimulatedFlight> afterTick, Job job)
    {
        var flight = new RigFlight(bench, setup with { Airframe = plain }, records) { Stepped = afterTick };
        string logPath = job.Folder.File($"flight-{++flights:000}.ulg"), name = $"{setup.Trajectory.Name} under {setup.Method.Name()}";
        job.Folder.SetAside(logPath);
        (Last, RunLog log) = FlyJob.Fly(bench, flight, job, logPath);
        warnings.AddRange(FlightOutcome.Of(log).Warnings);
        if (Last.Stopped)
        {
            warnings.Add(
                $"A safety stop ended the comparison in flight {flights}, {name}. Only trajectories that were flown in full are counted.");
            return null;
        }

        if (Last.TimingProblem is { } problem)
        {
            IsInconclusive = true;
            warnings.Add($"Flight {flights}, {name}, is inconclusive: {problem}.");
        }

        return flight.Flight.Metrics();
    }
}
