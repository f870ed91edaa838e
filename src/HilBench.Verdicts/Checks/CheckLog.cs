using System.Text.Json;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Verdicts.Checks;

/// <summary>A check's run log, judged. Its header holds the baseline and the limits, so the log alone gives the unit's verdict again.</summary>
/// <param name="Log">Of one unit.</param>
/// <param name="Fit">Null where the run stopped before anything was recorded.</param>
/// <param name="Pair">Today's record and the baseline.</param>
/// <param name="Outcome">Of this unit alone.</param>
internal sealed record CheckLog(RunLog Log, FitResult? Fit, RecordPair Pair, CheckOutcome Outcome)
{
    private const string BaselineKey = "check_baseline";
    private const string LimitsKey = "check_limits";

    public UnitVerdict Unit => Outcome.Units[0];

    /// <summary>Adds the baseline and the limits to a run's header.</summary>
    public static Dictionary<string, string> Header(
        Dictionary<string, string> info, CalibrationRecord baseline, IReadOnlyDictionary<string, Limit> limits)
    {
        info[BaselineKey] = baseline.ToJson().ToJsonString();
        info[LimitsKey] = JsonSerializer.Serialize(limits, CheckJson.Options);
        return info;
    }

    /// <summary>Judges a log by its own header. Null for the log of another job, or one cut inside its header.</summary>
    public static CheckLog? Read(RunLog log, FitResult? fit)
    {
        if (log.Info(BaselineKey) is not { } baseline || log.Info(LimitsKey) is not { } limits)
        {
            return null;
        }

        try
        {
            Dictionary<string, Limit> stored = JsonSerializer.Deserialize<Dictionary<string, Limit>>(limits, CheckJson.Options) ?? [];
            return Judge(log, fit, RecordReader.Parse(baseline, log.Path), stored, RunSummary.Of(log));
        }
        catch (Exception error) when (error is InputException or JsonException)
        {
            throw new InputException(
                log.Path, "the baseline or the limits in its header are damaged. Restore the file; hilbench fit can still read it.", error);
        }
    }

    public static CheckLog Judge(
        RunLog log, FitResult? fit, CalibrationRecord baseline, IReadOnlyDictionary<string, Limit> limits, RunSummary? summary)
    {
        var judge = new UnitJudge(fit, summary, baseline, limits, log.Number(InfoKeys.EquilibriumSpeed));
        (UnitVerdict unit, IReadOnlyList<CheckItem> items, IReadOnlyList<Cause> causes) = judge.Judge();
        unit = unit with { RigTimeS = log.Table(Topics.Command)?.TimesS() is [double first, .., double last] ? Math.Round(last - first, 3) : 0 };
        var outcome = new CheckOutcome(log.Info(InfoKeys.RigName) ?? "", log.IsVirtual == true, log.StartedAt ?? default, [unit]);
        return new CheckLog(log, fit, judge.Pair, outcome.With(unit, items, causes));
    }

    /// <summary>With the other units and the mission, from the check.json beside the log, where there is one to read.</summary>
    public CheckOutcome WithRestOfRig()
    {
        try
        {
            CheckOutcome stored = CheckJson.Load(Path.Combine(Path.GetDirectoryName(Log.Path) ?? ".", CheckJson.FileName));
            return stored.UnitName == Unit.Name ? stored.With(Unit, Outcome.Measurements, Outcome.LikelyCauses) : Outcome;
        }
        catch (InputException)
        {
            return Outcome;
        }
    }
}
