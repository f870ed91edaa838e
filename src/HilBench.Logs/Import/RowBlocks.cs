using HilBench.Logs.Import.Columns;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Import;

/// <summary>The rows of one unit, in a table that may hold several.</summary>
/// <param name="Name">Null where the table holds one.</param>
/// <param name="Columns">With those rows only.</param>
/// <param name="Note">Why the other rows are left out.</param>
internal sealed record RowBlock(string? Name, IReadOnlyList<Candidate> Columns, string? Note);

/// <summary>Parts a table's rows by their labels, and then by their sweeps where those cannot be of one propeller on one supply.</summary>
internal static class RowBlocks
{
    private const int MostUnits = 500, FewestInSweep = 3, MostSweptRows = 5000;

    // One propeller's sweeps repeat far better than this, even over other speeds. A battery runs down by less.
    private const double OtherPropeller = 1.25, OtherSupply = 1.18;

    public static IEnumerable<RowBlock> Split(IReadOnlyList<Candidate> columns, RowLabels labels)
    {
        int rows = columns[0].Values.Length;
        (string? Name, int[] Rows)[] labelled = ByLabel(labels, rows);
        if (labelled.Length == 0 && rows > MostSweptRows)
        {
            return [new RowBlock(null, columns, null)];
        }

        labelled = labelled.Length > 0 ? labelled : [(null, [.. Enumerable.Range(0, rows)])];
        (string? Name, int[] Rows)[] blocks = [.. labelled.SelectMany(block => BySweep(columns, labels, block.Name, block.Rows))];
        return blocks.Length == 1 ? [new RowBlock(null, columns, null)] : blocks.Select(block => new RowBlock(
            block.Name,
            [.. columns.Select(column => column.Only(block.Rows))],
            $"{block.Rows.Length} of those rows are of \"{block.Name}\". The other {rows - block.Rows.Length} are of other units."));
    }

    /// <summary>Empty where the labels do not part the rows.</summary>
    private static (string? Name, int[] Rows)[] ByLabel(RowLabels labels, int rows)
    {
        (int Row, string Name)[] changes = [.. labels.Changes.Where(change => change.Row < rows)];
        if (changes is not [{ Row: 0 }, _, ..] || changes.DistinctBy(change => change.Name).Count() is < 2 or > MostUnits)
        {
            return [];
        }

        IEnumerable<int> RowsOf(int i) => Enumerable.Range(changes[i].Row, (i + 1 < changes.Length ? changes[i + 1].Row : rows) - changes[i].Row);
        return [.. changes.Index().GroupBy(each => each.Item.Name)
            .Select(group => ((string?)group.Key, group.SelectMany(each => RowsOf(each.Index)).ToArray()))];
    }

    private static IEnumerable<(string? Name, int[] Rows)> BySweep(IReadOnlyList<Candidate> columns, RowLabels labels, string? name, int[] rows)
    {
        var unit = new UnitColumns(null, columns);
        Candidate? Only(Role role) => unit.Best(role) is [var first, ..] best && best.All(other => other.Motor == first.Motor) ? first : null;
        (Candidate? speed, Candidate? throttle, Candidate? thrust) = (Only(Role.Speed), Only(Role.Throttle), Only(Role.Thrust));
        if (rows.Length > MostSweptRows || thrust is null || (throttle ?? speed) is not { } setting
            || Sweeps(setting, rows) is not { Count: > 1 } sweeps)
        {
            return [(name, rows)];
        }

        double[] slopes =
            [.. sweeps.Select(sweep => Slope(sweep, row => speed is null ? setting.Values[row] : Math.Pow(speed.Values[row], 2), thrust))];
        double[] supplies = [.. sweeps.Select(sweep => Only(Role.Voltage) is { } volts ? sweep.Max(row => volts.Values[row]) : 1)];

        // Against the throttle alone, a curve's slope depends on the stretch that was swept.
        bool areAlike = speed is not null || sweeps.All(sweep => setting.Values[sweep[^1]] == setting.Values[sweeps[0][^1]]
            && setting.Values[sweep[0]] == setting.Values[sweeps[0][0]]);
        bool propellersDiffer = areAlike && slopes.All(slope => slope * slopes[0] > 0)
            && slopes.Max(Math.Abs) > OtherPropeller * slopes.Min(Math.Abs);
        bool suppliesDiffer = supplies.Min() > 0 && supplies.Max() > OtherSupply * supplies.Min();
        return propellersDiffer || suppliesDiffer
            ? sweeps.Select(sweep => (TableImport.Joined(name, labels.TitleAbove(sweep[0]) ?? $"rows {sweep[0] + 1} to {sweep[^1] + 1}"), sweep))
            : [(name, rows)];
    }

    /// <summary>Stretches over which the setting rises at every row. Null unless the whole table is made of them.</summary>
    private static List<int[]>? Sweeps(Candidate setting, int[] rows)
    {
        var sweeps = new List<int[]>();
        for (int start = 0, i = 1; i <= rows.Length; i++)
        {
            if (i == rows.Length || !(setting.Values[rows[i]] > setting.Values[rows[i - 1]]))
            {
                sweeps.Add(rows[start..i]);
                start = i;
            }
        }

        return sweeps.All(sweep => sweep.Length >= FewestInSweep) ? sweeps : null;
    }

    // With an offset, so that a cell that was not tared changes nothing.
    private static double Slope(int[] rows, Func<int, double> across, Candidate thrust)
    {
        (double X, double Y)[] points =
            [.. rows.Select(row => (X: across(row), Y: thrust.Values[row])).Where(point => double.IsFinite(point.X + point.Y))];
        double middle = points.Select(point => point.X).DefaultIfEmpty().Average();
        return points.Sum(point => (point.X - middle) * point.Y) / points.Sum(point => (point.X - middle) * (point.X - middle));
    }
}
