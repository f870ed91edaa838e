using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Says what became of every row of a run, and where each cell's zero came from.</summary>
internal static class RowAccount
{
    public static IEnumerable<string> Of(Run run, RotorFit rotor)
    {
        int rows = run.AsRead[Signal.Speed]!.Count, rests = run.Points.Count(point => point.IsRest), turning = run.Points.Count - rests;
        int used = run.Points.Sum(point => run.Speed.Series.In(point.Window).Length), slow = turning - run.Loaded.Count();
        int others = rows - used - run.Speed.Dropouts;
        string kind = run.Kind switch
        {
            RunKind.Table => "Read as a table, with a steady point in each row",
            RunKind.Sweep => "Read as a sweep, with slow stretches for steady points",
            _ => $"Read as a stream of holds, with {rotor.Steps.Count(step => step.Run == run)} steps between them",
        };
        string why = run.Kind == RunKind.Table && rows > TableRows.MaxRows
            ? $"only an even sample of {TableRows.MaxRows} is needed, or the speed was changing"
            : "the speed was changing or had not settled, or it read none under throttle";
        yield return $"{kind}: {turning} turning and {rests} at rest, from {used} of {rows} rows with a speed."
            + (others > 0 ? $" In {others} rows {why}." : "")
            + (run.Speed.Dropouts > 0 ? $" Speed dropouts left out: {run.Speed.Dropouts}." : "");
        if (slow > 0)
        {
            yield return $"Points below a fifth of the top speed, where loads and power are mostly noise and are not fitted: {slow}.";
        }

        foreach ((string name, SquareLaw? law) in new[] { ("thrust", rotor.Thrust), ("torque", rotor.Torque) })
        {
            if (law?.Cells.GetValueOrDefault(run) is { TaredAtRest: false } cell)
            {
                yield return (cell.FitsOffset, run.Recording.Zero == CellZero.Auto) switch
                {
                    (true, true) => $"With no rest, an offset of {cell.Offset:G3} in SI units was fitted to the {name}, as a changing coefficient "
                        + "does not explain the points. If it was tared, give --zero tared.",
                    (true, false) => $"An offset of {cell.Offset:G3} in SI units was fitted to the {name}, as --zero asks.",
                    (false, true) => $"With no rest and no clear sign of an offset, the {name} was taken as tared. If it was not, give --zero fit.",
                    (false, false) => $"The {name} was taken as tared.",
                };
            }
        }
    }
}
