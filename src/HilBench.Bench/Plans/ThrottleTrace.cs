using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.Logs;
using HilBench.Logs.Import;
using HilBench.Logs.Import.Columns;

namespace HilBench.Bench.Plans;

/// <summary>The throttle that a <c>replay</c> step follows, from any file that <c>fit</c> can read.</summary>
/// <param name="Path">Of that file.</param>
/// <param name="Throttle">From time zero, with at least two samples.</param>
internal sealed record ThrottleTrace(string Path, Series Throttle)
{
    public static string[] Keys { get; } = ["file", "motor", "map", "start", "end"];

    public double Lowest { get; } = Throttle.Values.Min();

    public double Highest { get; } = Throttle.Values.Max();

    public static ThrottleTrace Read(TomlSection step, string? folder)
    {
        TomlValue file = step.Require("file", "\"flight.ulg\"");
        string path = System.IO.Path.Combine(
            folder ?? throw file.Error("names a file, which only a plan that is itself a file may do. Save the plan beside it."), file.Text());
        var options = new ImportOptions
        {
            Map = ColumnChoice.Parse((step["map"]?.Items() ?? []).Select(choice => choice.Text())),
            ThrottleSuffices = true,
        };
        Recording[] motors = [.. LogImport.Read(path, options).Where(recording => recording[Signal.Throttle] is not null)];
        if (motors.Length == 0)
        {
            throw file.Error("has no throttle. Name its column, like map = [\"throttle=col2\"].");
        }

        if (motors.Length > 1 && step["motor"] is null)
        {
            throw file.Error($"has the throttles of {motors.Length} motors. Choose one, like motor = 1.");
        }

        Recording motor = motors[(step["motor"]?.Integer(1, motors.Length) ?? 1) - 1];
        Series whole = motor.HasTime ? motor.Signals[Signal.Throttle] : throw file.Error("has no clock. Give it a column of times.");
        return new ThrottleTrace(path, Cut(whole, step, file));
    }

    private static Series Cut(Series whole, TomlSection step, TomlValue file)
    {
        double startS = step["start"]?.Quantity(Dimension.Time, "0 s", "24 h") ?? 0;
        double endS = step["end"]?.Positive(Dimension.Time) ?? double.PositiveInfinity;
        int[] rows = [.. Enumerable.Range(0, whole.Count).Where(row => whole.TimeS[row] - whole.TimeS[0] is var time && time >= startS && time <= endS)];
        if (rows.Length < 2 || whole.TimeS[rows[^1]] <= whole.TimeS[rows[0]])
        {
            throw file.Error($"lasts {whole.TimeS[^1] - whole.TimeS[0]:F1} s, and has under two throttles between start and end. Widen them.");
        }

        if (Array.Exists(rows, row => whole.Values[row] is < 0 or > 1))
        {
            throw file.Error("has a throttle outside 0 to 100 %, which this bench cannot drive. Check its unit, or cut it with start and end.");
        }

        return new Series([.. rows.Select(row => whole.TimeS[row] - whole.TimeS[rows[0]])], [.. rows.Select(row => whole.Values[row])]);
    }
}
