namespace HilBench.Logs.Import.Clocks;

/// <summary>
/// Turns one column's clock readings into seconds that run on past midnight. The date is skipped on purpose:
/// a fit needs only intervals, so it never matters whether 01/02 is in January.
/// </summary>
internal sealed class TimeOfDay
{
    private const double Day = 86_400;
    private double previous = double.NaN;

    /// <summary>Takes <c>17:14:08.947</c>, <c>17:14:08:947</c>, <c>5:14:08 PM</c> and <c>14:08.9</c>, with any date and zone. Otherwise NaN.</summary>
    public double Read(ReadOnlySpan<char> cell)
    {
        int colon = cell.IndexOf(':');
        if (colon < 1 || !char.IsAsciiDigit(cell[colon - 1]))
        {
            return double.NaN;
        }

        int start = cell[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        ReadOnlySpan<char> rest = cell[start..];
        double first = Digits(ref rest, out _);
        double second = Skip(ref rest, ":") ? Digits(ref rest, out _) : double.NaN;
        bool hasSeconds = Skip(ref rest, ":");
        double third = hasSeconds ? Digits(ref rest, out _) : 0;
        bool afterColon = rest.StartsWith(':');
        double fraction = 0;
        if (Skip(ref rest, ".,:"))
        {
            // After a colon stands a count of milliseconds, which some loggers do not pad.
            fraction = Digits(ref rest, out int places) / Math.Pow(10, afterColon ? Math.Max(3, places) : places);
        }

        rest = rest.Trim();
        if (rest is ['a' or 'A' or 'p' or 'P', 'm' or 'M' or '.', ..])
        {
            first = (first % 12) + (rest[0] is 'p' or 'P' ? 12 : 0);
            rest = rest[2..].TrimStart("mM. ");
        }

        // Two fields after a date are hours and minutes. Alone, they are what a spreadsheet leaves: minutes and seconds.
        bool hasHours = hasSeconds || start > 0;
        double seconds = fraction + (hasHours ? (first * 3600) + (second * 60) + third : (first * 60) + second) - ZoneOffset(rest);
        if (second >= 60 || third >= 61 || double.IsNaN(seconds))
        {
            return double.NaN;
        }

        double period = hasHours ? Day : 3600;
        return previous = double.IsNaN(previous) ? seconds : seconds + (period * Math.Round((previous - seconds) / period));
    }

    private static double ZoneOffset(ReadOnlySpan<char> zone)
    {
        zone = zone.TrimStart("UTCGM ");
        if (zone is not ['+' or '-', >= '0' and <= '9', ..])
        {
            return zone.ContainsAny(",;\t") ? double.NaN : 0;
        }

        int sign = zone[0] == '-' ? -1 : 1;
        zone = zone[1..];
        double hours = Digits(ref zone, out int places);
        double minutes = places > 2 ? hours % 100 : Skip(ref zone, ":") ? Digits(ref zone, out _) : 0;
        return sign * 60 * ((60 * (places > 2 ? Math.Floor(hours / 100) : hours)) + minutes);
    }

    private static bool Skip(ref ReadOnlySpan<char> text, ReadOnlySpan<char> marks)
    {
        bool found = text.Length > 1 && marks.Contains(text[0]) && char.IsAsciiDigit(text[1]);
        text = found ? text[1..] : text;
        return found;
    }

    private static double Digits(ref ReadOnlySpan<char> text, out int count)
    {
        double value = 0;
        for (count = 0; count < text.Length && char.IsAsciiDigit(text[count]); count++)
        {
            value = (value * 10) + (text[count] - '0');
        }

        text = text[count..];
        return count > 12 ? double.NaN : value;
    }
}
