using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Loop;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Lab.Checks;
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
    /// <param name="destination">Takes the log and the report.</param>
    public static (FlightOutcome Outcome, RunFolder Folder) Simulate(
        FlightSetup setup, IReadOnlyList<CalibrationRecord> records, Destination destination)
    {
        var flown = CalibratedAirframe.Simulated(setup.Airframe, records);
        string[] warnings = [.. flown.Warnings, .. Vetting.Warnings(records, destination.Workspace)];
        RunFolder folder = destination.Begin(Name);
        FlightLog.Simulate(setup with { Airframe = flown.Airframe }, warnings, RunLogWriter.CreateFile(folder.Log), Info);
        return (Report(RunLog.Read(folder.Log), null, folder), folder);
    }

    public static FlightOutcome Run(RigSession session, string label, RigFlight flight, RunFolder folder)
    {
        (RunSummary summary, RunLog log) = Fly(session, label, flight, folder, folder.Log);
        return Report(log, summary, folder);
    }

    /// <summary>Flies into a log, and writes nothing else.</summary>
    public static (RunSummary Summary, RunLog Log) Fly(RigSession session, string label, RigFlight flight, RunFolder folder, string logPath)
    {
        flight.TodaysAirKgM3 = session.Air.DensityKgM3;
        using IDisposable? program = flight.StartProgram(session.InRealTime);
        return session.Run(label, flight, folder, logPath, Info);
    }

    /// <summary>Gives each arm of the rig the record with its name. A single record serves every arm.</summary>
    /// <exception cref="InputException">An arm has no record, or <see cref="Vetting"/> refuses one.</exception>
    public static IReadOnlyList<CalibrationRecord> Match(TestBench bench, IReadOnlyList<CalibrationRecord> records, Workspace workspace)
    {
        foreach (CalibrationRecord record in records)
        {
            Vetting.Require(record, bench.IsVirtual, workspace);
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
