using HilBench.Files;
using HilBench.Logs.Import.Columns;
using HilBench.Logs.Import.Tables;
using MathNet.Numerics.Interpolation;

namespace HilBench.Flight;

/// <summary>Reads a table of poses in time, as docs/airframes.md describes it, and joins them with cubic splines.</summary>
internal static class TrajectoryFile
{
    private const double MaxDurationS = 3600, MinStepS = 1e-4, MaxValue = 1e6;
    private const int MaxBytes = 32 << 20, FirstAngle = 4;

    private static readonly (string Name, Dimension Dimension)[] Fields =
    [
        ("time", Dimension.Time), ("x", Dimension.Length), ("y", Dimension.Length), ("z", Dimension.Length),
        ("roll", Dimension.Angle), ("pitch", Dimension.Angle), ("yaw", Dimension.Angle),
    ];

    public static Trajectory Load(string path)
    {
        var table = new StrictTable(path, MaxBytes, CheckVersion);
        List<double>[] values = [.. Fields.Select(_ => new List<double>())];
        if (table.Headers.Count > 0)
        {
            (int Field, double Factor)[] columns = Columns(table.Headers, table.HeaderPlace);
            table.ReadRows((cells, place) => AddRow(cells, columns, values, place));
        }

        return values[0].Count >= 2
            ? Join(path, values)
            : throw new InputException(path, "has fewer than two poses. Write a header like time_s,x_m,yaw_deg, then a row for each pose.");
    }

    private static void CheckVersion(string comment, string place)
    {
        if (comment[1..].Split('=', StringSplitOptions.TrimEntries) is ["format_version", not "1" and string version])
        {
            throw new InputException(place, $"format_version is {Short(version)}, and this HilBench reads up to 1. Install a newer HilBench.");
        }
    }

    private static (int Field, double Factor)[] Columns(IReadOnlyList<Header> headers, string place)
    {
        (int Field, double Factor)[] columns = [.. headers.Select(header => Column(header, place))];
        if (columns.CountBy(column => column.Field).FirstOrDefault(group => group.Value > 1) is { Value: > 1 } twice)
        {
            throw new InputException(place, $"two columns give {Fields[twice.Key].Name}. Remove one.");
        }

        return columns.Any(column => column.Field == 0) ? columns : throw new InputException(place, "there is no time column. Add time_s.");
    }

    private static (int Field, double Factor) Column(Header header, string place)
    {
        string[] parts = header.Unit.Length > 0 ? [.. header.Words, header.Unit] : header.Words;
        int field = parts.Length is not (1 or 2) || header.Group.Length > 0 ? -1
            : parts[0] == "t" ? 0
            : Array.FindIndex(Fields, each => each.Name == parts[0]);
        double? factor = field < 0 ? null : parts.Length == 1 ? 1 : Fields[field].Dimension.Factor(parts[1]);
        return factor is double known
            ? (field, known)
            : throw new InputException(
                place, $"unknown column \"{Short(header.Text)}\". Use time_s, x_m, y_m, z_m, roll_deg, pitch_deg and yaw_deg.");
    }

    private static void AddRow((string Text, double Value)[] cells, (int Field, double Factor)[] columns, List<double>[] values, string place)
    {
        if (cells.Length != columns.Length)
        {
            throw new InputException(place, $"this row does not have the header's {columns.Length} values. Give one for each column.");
        }

        foreach (((string cell, double number), (int field, double factor)) in cells.Zip(columns))
        {
            double limit = field == 0 ? 1e15 : MaxValue;
            if (!(Math.Abs(number) <= limit))
            {
                throw new InputException(place, $"{Fields[field].Name} is \"{Short(cell)}\". Write a number within ±{limit:0e0}, like 0.5.");
            }

            // An angle that wraps, as a logged yaw does, goes on the short way round.
            double value = number * factor;
            List<double> column = values[field];
            bool wraps = field >= FirstAngle && column.Count > 0 && Math.Abs(value - column[^1]) > Math.PI + 1e-9;
            column.Add(wraps ? value + (Math.Tau * Math.Round((column[^1] - value) / Math.Tau)) : value);
        }

        if (values[0] is [.., double before, double now] && (now - before < 0.99 * MinStepS || now - values[0][0] > MaxDurationS))
        {
            throw new InputException(place, now - before < MinStepS
                ? "time does not rise here. Sort the rows by time, at least 0.1 ms apart."
                : $"the trajectory is longer than the limit of {MaxDurationS} s. Shorten it, or check the unit of time.");
        }
    }

    private static Trajectory Join(string path, List<double>[] values)
    {
        double[] times = [.. values[0].Select(time => time - values[0][0])];
        CubicSpline?[] splines =
            [.. values.Skip(1).Select(column => column.Count == 0 ? null : CubicSpline.InterpolateNaturalSorted(times, [.. column]))];
        return new Trajectory(path, times[^1], time =>
            Turning.Euler(Read(3, time), Read(4, time), Read(5, time)).At(Read(0, time), Read(1, time), Read(2, time)));

        Signal Read(int index, double time) => splines[index] is { } spline
            ? new Signal(spline.Interpolate(time), spline.Differentiate(time), spline.Differentiate2(time))
            : default;
    }

    private static string Short(string text) => text.Length <= 40 ? text : $"{text[..40]}…";
}
