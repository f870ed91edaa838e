using HilBench.Files;

namespace HilBench.Logs.Import;

/// <summary>Reads several logs of one unit, to be fitted together.</summary>
internal static class LogSet
{
    /// <param name="paths">Run logs or tables.</param>
    /// <param name="options">The same for every file.</param>
    /// <param name="unit">Which unit to take from a log that holds several: its name, or the number of its arm or motor.</param>
    public static IReadOnlyList<Recording> Read(IReadOnlyList<string> paths, ImportOptions options, string? unit)
    {
        var recordings = new List<Recording>();
        void WarnOnLast(string warning) => recordings[^1] = recordings[^1] with { Warnings = [.. recordings[^1].Warnings, warning] };

        foreach (string path in paths)
        {
            Recording next = Choose(LogImport.Read(path, options), unit, path);
            if (recordings.Find(earlier => earlier.Source.Sha256 == next.Source.Sha256) is { } twin)
            {
                WarnOnLast($"{next.Source.Name} is the same file as {twin.Source.Name}, so it was counted once.");
                continue;
            }

            recordings.Add(
                paths.Count > 1 ? next with { Warnings = [.. next.Warnings.Select(warning => $"{next.Source.Name}: {warning}")] } : next);
        }

        if (recordings.Select(recording => recording.UnitName).OfType<string>().Distinct().ToArray() is { Length: > 1 } names)
        {
            WarnOnLast($"These logs name different units ({string.Join(", ", names)}), and were fitted as one. If they are not one, fit "
                + "them apart.");
        }

        return recordings;
    }

    private static Recording Choose(IReadOnlyList<Recording> units, string? chosen, string path)
    {
        if (units is [Recording only] && (chosen is null || only.UnitName is null))
        {
            return only;
        }

        bool Is(string? name) => string.Equals(name, chosen, StringComparison.OrdinalIgnoreCase);
        Recording? found = chosen is null ? null
            : units.FirstOrDefault(unit => Is(unit.UnitName) || Is(unit.UnitName?.Replace("motor ", "", StringComparison.Ordinal)))
                ?? units.Where((unit, arm) => unit.Source.Format == RunLogs.RunLog.Format && Is($"{arm}")).FirstOrDefault();
        string[] names = [.. units.Select((unit, arm) => $"\"{unit.UnitName ?? $"{arm}"}\"")];
        return found ?? throw new InputException(
            path,
            $"{(chosen is null ? $"holds {units.Count} units" : $"holds no unit \"{chosen}\"")}. Choose among "
                + $"{string.Join(", ", names)}, like --unit {names[0]}.");
    }
}
