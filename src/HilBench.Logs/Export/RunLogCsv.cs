using System.Globalization;
using HilBench.Files;
using HilBench.Logs.RunLogs;

namespace HilBench.Logs.Export;

/// <summary>
/// Writes a run log as one table: a row for each moment, and a column for each field of each topic that the log declares.
/// Nothing is interpolated, so a cell is empty where its sensor gave no sample at that moment.
/// </summary>
internal static class RunLogCsv
{
    /// <summary>A column that only a virtual rig's table has. A comment line would trip most CSV readers.</summary>
    public const string VirtualColumn = "virtual rig";

    // A field's name ends in its unit. An ending stands before those that it ends in.
    private static readonly (string Ending, string Unit)[] Endings =
    [
        ("_rad_s2", "rad/s2"), ("_m_s2", "m/s2"), ("_rad_s", "rad/s"), ("_rpm_s", "rpm/s"), ("_m_s", "m/s"), ("_n_m", "N m"), ("_nm", "N m"),
        ("_rad", "rad"), ("_deg", "deg"), ("_rpm", "rpm"), ("_kg", "kg"), ("_hz", "Hz"), ("_ms", "ms"), ("_us", "us"),
        ("_n", "N"), ("_v", "V"), ("_a", "A"), ("_w", "W"), ("_j", "J"), ("_m", "m"), ("_s", "s"),
    ];

    /// <returns>The number of rows below the header.</returns>
    /// <exception cref="InputException">The log holds no record.</exception>
    public static int Write(RunLog log, TextWriter output)
    {
        Cursor[] cursors = [.. log.Tables.Where(table => table.Count > 0).Select(table => new Cursor(table))];
        if (cursors.Length == 0)
        {
            throw new InputException(log.Path, "the log is empty: it holds no record. Name another log, or repeat the run.");
        }

        bool isVirtual = log.IsVirtual == true;
        string[] names =
            ["time (s)", .. cursors.SelectMany(cursor => cursor.Names), "event", .. isVirtual ? [VirtualColumn] : Array.Empty<string>()];
        output.Write($"{string.Join(',', names.Select(UserText.CsvCell))}\n");

        var events = new Queue<LogEvent>(log.Events);
        for (int rows = 0; ; rows++)
        {
            double now =
                Math.Min(cursors.Min(cursor => cursor.TimeS), events.TryPeek(out LogEvent next) ? next.TimeS : double.PositiveInfinity);
            if (double.IsPositiveInfinity(now))
            {
                return rows;
            }

            output.Write(now.ToString("0.######", CultureInfo.InvariantCulture));
            foreach (Cursor cursor in cursors)
            {
                cursor.WriteCells(now, output);
            }

            output.Write(',');
            output.Write(events.Count > 0 && next.TimeS == now ? UserText.CsvCell(events.Dequeue().Text) : "");
            output.Write(isVirtual ? ",1\n" : "\n");
        }
    }

    private static string Name(LogTable table, string field)
    {
        if (Channels.All.FirstOrDefault(row => row.Name == table.Topic.Name && row.Field == field) is { } channel)
        {
            return $"{channel.Name}[{table.Instance}] ({channel.SiUnit})";
        }

        (string Ending, string Unit)[] found = [.. Endings.Where(each => field.EndsWith(each.Ending, StringComparison.Ordinal))];
        string stem = found.Length > 0 ? field[..^found[0].Ending.Length] : field;
        string unit = found.Length > 0 ? $" ({found[0].Unit})" : field == "throttle" ? " (0..1)" : "";
        return $"{table.Topic.Name}[{table.Instance}]{(stem == table.Topic.Name ? "" : $".{stem}")}{unit}";
    }

    private sealed class Cursor(LogTable table)
    {
        private readonly double[] times = table.TimesS();
        private readonly double[][] columns = [.. table.Topic.Fields.Select(table.Column)];
        private int row;

        public IEnumerable<string> Names => table.Topic.Fields.Select(name => Name(table, name));

        public double TimeS => row < times.Length ? times[row] : double.PositiveInfinity;

        public void WriteCells(double now, TextWriter output)
        {
            bool due = TimeS == now;
            Span<char> digits = stackalloc char[32];
            foreach (double[] column in columns)
            {
                output.Write(',');
                if (due && !double.IsNaN(column[row])
                    && ((float)column[row]).TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture))
                {
                    output.Write(digits[..length]);
                }
            }

            row += due ? 1 : 0;
        }
    }
}
