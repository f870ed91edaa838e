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
            Recording next = Choose(Distinguished(LogImport.Read(path, options)), unit, path);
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

    // Two tables may stand under one heading.
    private static Recording[] Distinguished(IReadOnlyList<Recording> units)
    {
        HashSet<string> shared = [.. units.Select(unit => unit.UnitName).OfType<string>().CountBy(name => name).Where(each => each.Value > 1)
            .Select(each => each.Key)];
        return [.. units.Select((unit, place) =>
            unit.Source.Format != RunLogs.RunLog.Format && shared.Contains(unit.UnitName!)
                ? unit with { UnitName = $"{unit.UnitName} #{place}" }
                : unit)];
    }

    private static Recording Choose(Recording[] units, string? chosen, string path)
    {
        if (units is [Recording only] && (chosen is null || only.UnitName is null))
        {
            return only;
        }

        Recording? found = chosen is null ? null : Find(units, chosen.Trim());
        string[] names = [.. units.Select((unit, arm) => $"\"{unit.UnitName ?? $"{arm}"}\"")];
        return found ?? throw new InputException(
            path,
            $"{(chosen is null ? $"holds {units.Length} units" : $"holds no unit \"{chosen}\"")}. Choose among "
                + $"{string.Join(", ", names)}, like --unit {names[0]}.");
    }

    /// <summary>By its name, its motor's number, words that only its name has, or its place counted from 0.</summary>
    private static Recording? Find(Recording[] units, string chosen)
    {
        bool Is(string? name) => string.Equals(name, chosen, StringComparison.OrdinalIgnoreCase);
        bool HasWords(Recording unit) => $" {unit.UnitName?.Replace(',', ' ')} ".Contains($" {chosen} ", StringComparison.OrdinalIgnoreCase);
        bool isRunLog = units[0].Source.Format == RunLogs.RunLog.Format;
        bool areMotors = !isRunLog && units.Any(unit => unit.UnitName?.StartsWith("motor ", StringComparison.Ordinal) == true);
        return units.FirstOrDefault(unit => Is(unit.UnitName) || Is(unit.UnitName?.Replace("motor ", "", StringComparison.Ordinal)))
            ?? (!isRunLog && units.Where(HasWords).ToArray() is [var only] ? only : null)
            ?? units.Where((_, place) => !areMotors && Is($"{place}")).FirstOrDefault();
    }
}
