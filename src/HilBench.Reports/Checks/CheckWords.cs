using HilBench.Reports.Pages;
using HilBench.Verdicts.Checks;

namespace HilBench.Reports.Checks;

/// <summary>A check in sentences and rows, the same on the terminal, on the page and in JUnit.</summary>
internal static class CheckWords
{
    public static IReadOnlyList<string> TableHeader { get; } =
        ["measurement", "today", "baseline", "change", "noise", "marginal", "fails", "result"];

    public static IReadOnlyList<string> MissionHeader { get; } = ["trajectory", "completed", "speed margin", "current margin", "result"];

    public static IReadOnlyList<string> RankingHeader { get; } = ["method, best first", "completed", "attitude error, RMS", "position error, RMS"];

    public static Tone ToneOf(string word) =>
        word switch { "pass" => Tone.Good, "marginal" or "inconclusive" => Tone.Warning, "fail" or "aborted" => Tone.Bad, _ => Tone.Plain };

    /// <summary>The answer to "can I fly this today?".</summary>
    public static Finding Headline(CheckOutcome outcome)
    {
        int marginal = outcome.Measurements.Count(item => item.Status == Status.Marginal)
            + (outcome.Mission?.Trajectories.Count(each => each.Status == Status.Marginal) ?? 0);
        string[] skipped = [.. outcome.Measurements.Where(item => item.Status == Status.Skipped).Select(item => item.Name).Distinct()];
        string who = string.Join(", ", outcome.Units.Select(unit => (unit.Name, Verdict: (Verdict?)unit.Verdict))
            .Append((Name: "the mission", outcome.Mission?.Verdict)).Append((Name: "the flight in the loop", outcome.Flight?.Verdict))
            .Where(part => part.Verdict == outcome.Verdict).Select(part => part.Name));
        string text = outcome.Verdict switch
        {
            Verdict.Pass => $"PASS: {who} stayed within every limit{(marginal > 0 ? $", with {marginal} marginal" : "")}."
                + (skipped.Length > 0 ? $" Not checked: {string.Join(", ", skipped)}." : "")
                + (outcome.Units.Any(unit => unit.AirAllowedFor == false) ? " The air was not given, so only what it cannot change was judged." : ""),
            Verdict.Fail => $"FAIL: do not fly. The check failed for {who}.",
            Verdict.Inconclusive => $"INCONCLUSIVE: not cleared to fly. The check could not tell for {who}.",
            _ when outcome.Stop is { } stop => $"ABORTED: not cleared to fly. The rig was stopped while disarmed: {stop}",
            _ => $"ABORTED: not cleared to fly. The check was not finished for {who}.",
        };
        bool warns = outcome.Verdict == Verdict.Pass && marginal + outcome.DiffersFromSiblings.Count > 0;
        return new Finding(outcome.Virtual ? $"{text} (Virtual rig.)" : text, warns ? Tone.Warning : ToneOf(outcome.Verdict.Word()));
    }

    /// <summary>All that explains the verdict, the weightiest first.</summary>
    public static IEnumerable<Finding> Findings(CheckOutcome outcome)
    {
        ILookup<Finding, string> units = outcome.Units.SelectMany(unit => Findings(outcome, unit).Select(finding => (finding, unit.Name)))
            .ToLookup(each => each.finding, each => each.Name);
        foreach (IGrouping<Finding, string> same in units)
        {
            string whose = outcome.Units.Count == 1 ? "" : same.Count() == outcome.Units.Count ? "Every unit: " : $"{string.Join(", ", same)}: ";
            yield return same.Key with { Text = whose + same.Key.Text };
        }

        foreach (OddUnit odd in outcome.DiffersFromSiblings)
        {
            yield return new Finding($"{odd.UnitName} differs from its siblings: {string.Join("; ", odd.Evidence)}.", Tone.Warning);
        }

        foreach (Finding finding in outcome.Mission is { } mission ? Findings(mission) : [])
        {
            yield return finding;
        }

        if (outcome.Flight is { } flight)
        {
            yield return new Finding(flight.Summary, ToneOf(flight.Verdict.Word()));
        }
    }

    public static IEnumerable<Finding> Findings(CheckOutcome outcome, UnitVerdict unit) =>
    [
        .. unit.Stop is null ? [] : new[] { new Finding(unit.Stop, Tone.Bad) },
        .. outcome.CausesOf(unit).Select((cause, rank) => new Finding(
            $"{(rank == 0 ? "Likely cause" : "Also possible")}: {cause.Name}. {cause.Summary} Evidence: {string.Join("; ", cause.Evidence)}.",
            rank == 0 && unit.Verdict >= Verdict.Fail ? Tone.Bad : Tone.Warning)),
        .. unit.Stop is null ? Doubts([.. outcome.ItemsOf(unit).Where(item => item.Status == Status.Inconclusive)]) : [],
        .. unit.Warnings.Select(warning => new Finding(warning, Tone.Warning)),
    ];

    public static IEnumerable<Finding> Findings(MissionOutcome mission)
    {
        string opening = $"In simulation, {mission.Airframe} under {mission.Method}";
        Tone tone = ToneOf(mission.Trajectories.Select(each => each.Status).DefaultIfEmpty().Max() == Status.Marginal
            ? "marginal"
            : mission.Verdict.Word());
        if (mission.NotFlown is { } why)
        {
            return [new Finding($"{opening} was not flown. {why}", tone)];
        }

        static string Fastest(double? periodS) => periodS switch
        {
            null => $"none, not even of {Mission.Periods[0]:0} s",
            _ => $"a period of {periodS:0.00} s{(periodS == Mission.Periods[^1] ? ", the fastest tried" : "")}",
        };
        var fastest = new Finding(
            $"Fastest roll oscillation tracked: {Fastest(mission.FastestPeriodS)}. With the baseline: {Fastest(mission.BaselineFastestPeriodS)}.");
        return
        [
            new Finding(
                $"{opening} completed {Percent(mission.ShareCompleted)} of its flights with today's units. At worst it left "
                + $"{Percent(mission.SpeedMargin)} of the speed limit and {Percent(mission.CurrentMargin)} of the current limit unused.",
                tone),
            .. mission.Trajectories.Where(each => each.Divergence is not null)
                .Select(each => new Finding($"On {each.Name}, {each.Divergence}.", tone)),
            .. mission.Banks ? [] : new[] { fastest },
            .. mission.Warnings.Select(warning => new Finding(warning, Tone.Warning)),
        ];
    }

    /// <summary>What was allowed for, and what was skipped and why.</summary>
    public static IEnumerable<string> Notes(CheckOutcome outcome, UnitVerdict unit) => unit.Notes.Concat(
        outcome.ItemsOf(unit).Where(item => item.Status == Status.Skipped).GroupBy(item => item.Note)
            .Select(group => $"Skipped {string.Join(", ", group.Select(item => item.Name))}. {group.Key}"));

    public static string[] Row(CheckItem item)
    {
        bool ranged = item.Unit != Gauge.SignUnit;
        string side = item.Worse switch { Worse.Higher => "+", Worse.Lower => "-", _ => "±" };
        string Value(double? value) => value is { } known ? Gauge.Show(known, item.Unit) : "";
        string Size(string sign, double? size) => ranged && size > 0 ? sign + Gauge.Show(size.Value, item.ChangeUnit) : "";
        return
        [
            item.Label, Value(item.Value), Value(item.Baseline), item.ChangeText, Size("±", item.ChangeUncertainty),
            Size(side, item.Limit?.Marginal), Size(side, item.Limit?.Fail), item.Status.Word(),
        ];
    }

    public static string[] Row(RankedMethod ranked) =>
    [
        ranked.Method, $"{ranked.Completed} of {ranked.Flights}",
        ranked.AttitudeRmsRad is { } attitude ? $"{double.RadiansToDegrees(attitude):F2} deg" : "",
        ranked.PositionRmsM is { } position ? $"{position * 1000:F1} mm" : "",
    ];

    public static string[] Row(TrajectoryOutcome flown) =>
        [flown.Name, $"{flown.Completed} of {flown.Flights}", Percent(flown.SpeedMargin), Percent(flown.CurrentMargin), flown.Status.Word()];

    /// <summary>A row as one line, each cell after its column's name.</summary>
    public static string Line(IReadOnlyList<string> header, string[] row) =>
        $"{row[0]}: {string.Join(", ", header.Zip(row).Skip(1).Where(cell => cell.Second.Length > 0).Select(cell => $"{cell.First} {cell.Second}"))}";

    private static IEnumerable<Finding> Doubts(CheckItem[] items)
    {
        string[] never = [.. items.Where(item => item is { Value: null, Baseline: null }).Select(item => item.Name)];
        return items.GroupBy(item => item.Note).Select(group => $"{string.Join(", ", group.Select(item => item.Name))}: {group.Key}")
            .Concat(never.Length > 0
                ? [$"To pass without what this rig cannot measure, switch it off in the plan, or add --skip {string.Join(',', never)}"]
                : [])
            .Select(text => new Finding(text, Tone.Warning));
    }

    private static string Percent(double? share) => $"{100 * share:0} %";
}
