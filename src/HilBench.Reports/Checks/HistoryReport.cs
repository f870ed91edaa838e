using HilBench.Reports.Pages;
using HilBench.Verdicts.Checks;

namespace HilBench.Reports.Checks;

/// <summary>Each unit's runs as rows, and its drift as plots.</summary>
internal static class HistoryReport
{
    private static readonly Gauge[] Columns = [Gauge.Thrust, Gauge.HoverPower, Gauge.ServoRate];

    public static IReadOnlyList<string> TableHeader { get; } =
        ["run", "started (UTC)", "kind", "verdict", "thrust", "hover power", "servo rate", "likely cause", "folder"];

    public static string Title(UnitHistory unit) =>
        $"{unit.Name}{(unit.IsVirtual ? " (virtual rig)" : "")}: {unit.Runs.Count} {(unit.Runs.Count == 1 ? "run" : "runs")}, "
        + $"with changes from {(unit.Baseline is null ? "the oldest whole run" : "the baseline")}";

    public static IEnumerable<string[]> Rows(
        UnitHistory unit, int last = int.MaxValue) => unit.Runs.Index().TakeLast(last).Select(each => (string[])
    [
        $"{each.Index + 1}", $"{each.Item.At?.UtcDateTime:yyyy-MM-dd HH:mm:ss}",
        each.Item.Kind + (unit.IsBaseline(each.Item) ? " (baseline)" : ""),
        each.Item.Verdict?.Word() ?? "", .. Columns.Select(gauge => unit.Drift(each.Item, gauge)?.ChangeText ?? ""),
        each.Item.LikelyCause ?? "", each.Item.Folder,
    ]);

    /// <param name="units">Those to show.</param>
    /// <param name="damaged">A line for each folder that could not be read.</param>
    public static ReportPage Of(IReadOnlyList<UnitHistory> units, IReadOnlyList<string> damaged)
    {
        IEnumerable<string> origins = units.Select(unit => unit.IsVirtual).Distinct().Select(isVirtual => Provenance.OfRig(isVirtual));
        var page = new ReportPage(
            $"HilBench: history of {(units.Count == 1 ? units[0].Name : $"{units.Count} units")}",
            origins.Count() == 1 ? origins.First() : "Units marked \"virtual rig\" were measured on simulated devices, and the others were not.");
        foreach (UnitHistory unit in units)
        {
            StoredRun? latest = unit.Runs.LastOrDefault(run => run.Verdict is not null);
            page.Find(
                latest is null ? $"{unit.Name} has not been checked yet."
                    : $"{unit.Name}: its latest check, on {latest.At?.UtcDateTime:yyyy-MM-dd}, gave {latest.Verdict?.Word()}"
                        + (latest.LikelyCause is null ? "." : $", likely from {latest.LikelyCause}."),
                CheckWords.ToneOf(latest?.Verdict?.Word() ?? ""));
            page.Heading(Title(unit));
            foreach (Gauge gauge in UnitHistory.Followed)
            {
                AddDrift(page, unit, gauge);
            }

            page.Table(TableHeader, Rows(unit).Reverse(), CheckWords.ToneOf);
        }

        foreach (string line in damaged)
        {
            page.Find($"Left out: {line}", Tone.Warning);
        }

        return page;
    }

    private static void AddDrift(ReportPage page, UnitHistory unit, Gauge gauge)
    {
        CheckItem?[] items = [.. unit.Runs.Select(run => unit.Drift(run, gauge))];
        if (items.OfType<CheckItem>().FirstOrDefault() is not { Limit: { } limit, Baseline: { } reference } first)
        {
            return;
        }

        (string name, double scale) = first.ChangeUnit switch { "s" => ("ms", 1e3), "rad" => ("deg", 180 / Math.PI), _ => ("%", 100) };
        double[] runs = [.. items.Select((_, index) => index + 1.0)], ends = [0.5, items.Length + 0.5];
        var plot = new Plot(gauge.Label, "run", $"change ({name})");
        plot.XAxis.MinimumMajorStep = 1;
        foreach (int side in gauge.Worse switch { Worse.Higher => [1], Worse.Lower => [-1], _ => (int[])[1, -1] })
        {
            plot.Line(null, ends, ends.Select(_ => side * scale * limit.Marginal), 4, dashed: true)
                .Line(null, ends, ends.Select(_ => side * scale * limit.Fail), 1, dashed: true);
        }

        IEnumerable<double> Changes(Func<CheckItem, bool> keep) =>
            items.Select(item => item is { Change: { } change } && keep(item) ? scale * change : double.NaN);
        plot.Line(null, runs, Changes(_ => true), Plot.Grey)
            .Points(null, runs, Changes(item => item.Status != Status.Fail), 0)
            .Points(null, runs, Changes(item => item.Status == Status.Fail), 1, size: 4);
        page.Figure(plot, $"From {Gauge.Show(reference, gauge.Unit)}. The dashed lines are the shipped plan's marginal and fail limits.");
    }
}
