using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Loop;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Lab;

/// <summary>One flight, in simulation or with a rig's arms in the loop, with its log and its report.</summary>
internal static class FlyJob
{
    public const string Name = "fly";

    private static readonly Dictionary<string, string> Info = new() { [InfoKeys.Job] = Name };

    /// <param name="setup">The flight.</param>
    /// <param name="records">None for the airframe file's own units, one for all its arms, or one for each.</param>
    /// <param name="folder">Takes the log and the report.</param>
    public static FlightOutcome Simulate(FlightSetup setup, IReadOnlyList<CalibrationRecord> records, Func<RunFolder> folder)
    {
        var flown = CalibratedAirframe.Simulated(setup.Airframe, records);
        RunFolder into = folder();
        into.SetAside(into.Log, into.Report);
        FlightLog.Simulate(setup with { Airframe = flown.Airframe }, flown.Warnings, RunLogWriter.CreateFile(into.Log), Info);
        return Report(RunLog.Read(into.Log), null, into);
    }

    public static FlightOutcome Run(TestBench bench, RigFlight flight, Job job)
    {
        job.Folder.SetAside(job.Folder.Log, job.Folder.Report);
        (RunSummary summary, RunLog log) = Fly(bench, flight, job, job.Folder.Log);
        return Report(log, summary, job.Folder);
    }

    /// <summary>Flies into a log, and writes nothing else.</summary>
    public static (RunSummary Summary, RunLog Log) Fly(TestBench bench, RigFlight flight, Job job, string logPath) =>
        job.Run(bench, flight, logPath, Info);

    /// <summary>Gives each arm of the rig the record with its name. A single record serves every arm.</summary>
    /// <exception cref="InputException">An arm has no record, or a virtual record would steer a real motor.</exception>
    public static IReadOnlyList<CalibrationRecord> Match(TestBench bench, IReadOnlyList<CalibrationRecord> records)
    {
        if (!bench.IsVirtual && records.FirstOrDefault(record => record.IsVirtual == true) is { } invented)
        {
            throw new InputException(
                "--calibration", $"that of {invented.UnitName} is from a virtual rig, and must not steer a real motor. Calibrate this rig first.");
        }

        CalibrationRecord Of(ArmSpec arm) => records.Count == 1
            ? records[0]
            : records.FirstOrDefault(record => record.UnitName == arm.Name)
                ?? throw new InputException("--calibration", $"none is of {arm.Name}. Give one for each unit of the rig, or a single one for all.");
        return [.. bench.Rig.Arms.Select(Of)];
    }

    private static FlightOutcome Report(RunLog log, RunSummary? summary, RunFolder folder)
    {
        RunPages.SaveAfter(summary, () => RunPages.Of([log]).Save(folder.Report));
        return FlightOutcome.Of(log) with { Run = summary };
    }
}
