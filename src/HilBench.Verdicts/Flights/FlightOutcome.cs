using System.Text.Json.Nodes;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Verdicts.Flights;

/// <summary>JSON holds these names in lower case.</summary>
internal enum FlightVerdict
{
    Completed,
    Diverged,

    /// <summary>The loop's timing was too poor to tell what the hardware can do.</summary>
    Inconclusive,

    /// <summary>The bench stopped for safety, or the log was cut.</summary>
    Aborted,
}

/// <summary>How a flight ended, as its log tells it.</summary>
/// <param name="Figures">The keys of <c>fly --json</c>. Empty for a log that was cut.</param>
/// <param name="Run">Null where no rig took part.</param>
/// <param name="IsVirtual">Whether the rig was virtual; null without one.</param>
internal sealed record FlightOutcome(JsonObject Figures, RunSummary? Run, bool? IsVirtual)
{
    public FlightVerdict Verdict =>
        Figures.Count == 0 || Run?.Stopped == true || ProgramFailure is not null ? FlightVerdict.Aborted
        : Run?.TimingProblem is not null ? FlightVerdict.Inconclusive
        : (bool?)Figures["completed"] == true ? FlightVerdict.Completed
        : FlightVerdict.Diverged;

    public IEnumerable<string> Warnings => Texts("warnings");

    /// <summary>What the rig could not know.</summary>
    public IEnumerable<string> Notes => Texts("notes");

    /// <summary>What was made to break in the simulation, and when.</summary>
    public IEnumerable<string> Failures => Texts("failures");

    /// <summary>Each way in which the simulated robot was imperfect. Null where the log does not say.</summary>
    public IReadOnlyList<string>? Conditions => Figures["conditions"] is null ? null : [.. Texts("conditions")];

    /// <summary>In the order of the rig's arms.</summary>
    public IEnumerable<ArmInLoop> ArmsInLoop => (Figures["arms_in_loop"] as JsonArray ?? []).Select(ArmInLoop.Of).OfType<ArmInLoop>();

    /// <summary>The units that pushed or turned the wrong way.</summary>
    public IEnumerable<string> Reversed => ArmsInLoop.Where(arm => arm.Force?.IsReversed == true).Select(arm => arm.Unit);

    /// <summary>Why a user's program ended the flight; null if it did not.</summary>
    public string? ProgramFailure => (string?)Figures["program"]?["failure"];

    /// <summary>The verdict in a sentence.</summary>
    public string Headline
    {
        get
        {
            int[] arms = [.. ArmsInLoop.Select(arm => arm.AirframeArm)];
            string rig = IsVirtual == true ? "the virtual rig" : "the rig";
            string flight = $"{Figures["trajectory"]} under {Figures["method"]}, "
                + (arms.Length == 0 ? "in simulation," : $"with {(arms.Length == 1 ? "arm" : "arms")} {string.Join(", ", arms)} on {rig},");
            string reversed = Reversed.Any() ? $" A rotor is reversed: {string.Join(", ", Reversed)}." : "";
            string ending = Verdict switch
            {
                FlightVerdict.Completed => $"The flight {flight} was completed.",
                FlightVerdict.Diverged => $"The flight {flight} diverged: {Figures["divergence"]}.",
                FlightVerdict.Inconclusive => $"The flight {flight} is inconclusive: {Run?.TimingProblem}. Close other programs, or lower loop_rate.",
                _ when Figures.Count == 0 => "There is no flight to report: the run was stopped, or its log cut, before that.",
                _ when Run is null && ProgramFailure is { } failure => $"The flight {flight} was stopped after {Number("flown_s"):F2} s: {failure}.",
                _ => $"The flight {flight} was stopped after {Number("flown_s"):F1} s in the air.",
            };
            return ending + reversed;
        }
    }

    /// <summary>The main figures, as people read them. None for a flight that never began.</summary>
    public IEnumerable<string[]> Rows => HasFlown ? FlightRows.Of(this).Concat(ArmsInLoop.SelectMany(FlightRows.Of)) : [];

    public bool HasFlown => Number("flown_s") > 0;

    public static FlightOutcome Of(RunLog log) => new(FlightLog.ResultOf(log) ?? [], RunSummary.Of(log), log.IsVirtual);

    /// <summary>The bench stopped in the calibration that was to come first.</summary>
    public static FlightOutcome NotFlown(RunSummary run, bool isVirtual) => new([], run, isVirtual);

    public double Number(string key) => (double?)Figures[key] ?? double.NaN;

    public JsonObject ToJson()
    {
        JsonObject json = Figures.DeepClone().AsObject();
        json["completed"] ??= false;
        json["verdict"] = Verdict.ToString().ToLowerInvariant();
        json["virtual"] = IsVirtual ?? true;
        json["run"] = Run?.ToJson();
        return json;
    }

    private IEnumerable<string> Texts(string key) => (Figures[key] as JsonArray ?? []).Select(text => $"{text}");
}
