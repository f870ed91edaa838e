using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>An arm that differs from the others on its rig. It is a warning: each arm's verdict rests on its own baseline.</summary>
/// <param name="UnitName">The odd one.</param>
/// <param name="Evidence">Its differences from the middle one of the others.</param>
internal sealed record OddUnit(string UnitName, IReadOnlyList<string> Evidence);

/// <summary>Holds each arm against the others, which finds a fault that was already in its baseline.</summary>
internal static class Siblings
{
    /// <summary>An arm is odd in a measurement that would fail with most of its siblings as the baseline.</summary>
    public static IReadOnlyList<OddUnit> Compare(IReadOnlyList<CalibrationRecord> records, IReadOnlyDictionary<string, Limit> limits)
    {
        var odd = new List<OddUnit>();
        foreach (CalibrationRecord record in records)
        {
            // Propellers that are declared to be of different sizes are no siblings.
            RecordPair[] pairs =
            [
                .. records.Where(other =>
                    other != record && !(Math.Abs(other.Conditions.DiameterM / record.Conditions.DiameterM - 1 ?? 0) > 0.01))
                    .Select(other => new RecordPair(record, other)),
            ];
            string[] evidence = [.. Gauge.OfUnit.Select(gauge => Difference(pairs, gauge, limits.GetValueOrDefault(gauge.Key))).OfType<string>()];
            if (evidence.Length > 0)
            {
                odd.Add(new OddUnit(record.UnitName, evidence));
            }
        }

        return odd;
    }

    private static string? Difference(RecordPair[] pairs, Gauge gauge, Limit? limit)
    {
        CheckItem[] judged = limit is null
            ? []
            : [.. pairs.Select(pair => pair.Judge(gauge, limit)).Where(item => item.Change is not null).OrderBy(item => item.Severity)];
        return 2 * judged.Count(item => item.Status == Status.Fail) > judged.Length ? judged[judged.Length / 2].Evidence : null;
    }
}
