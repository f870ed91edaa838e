using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>A reversible rotor's recording as two that each turn one way. Both keep the rows at rest.</summary>
/// <param name="Forward">Above the neutral, or with a positive speed or thrust. Its throttle is as logged.</param>
/// <param name="Reverse">Its throttle is mirrored about the neutral.</param>
/// <param name="Neutral">Null where the throttle does not tell the directions apart.</param>
internal sealed record Directions(Recording Forward, Recording Reverse, Estimate? Neutral)
{
    private const int MostRows = 4000, FewestRows = 2, MostSpans = 2000;

    // As shares of the top speed: a speed whose sign is noise, and the least that counts as running the other way.
    private const double StillShare = 0.02, RunningShare = 0.2;

    /// <summary>Null for a rotor that turned one way. The bench itself never reverses one.</summary>
    public static Directions? Of(Recording recording)
    {
        if (recording.Phases.Count > 0)
        {
            return null;
        }

        Estimate? neutral = Identification.Neutral.Of(recording);
        if ((neutral is null ? BySpeed(recording) ?? ByThrust(recording) : Signs(recording[Signal.Throttle]!, neutral.Value, 1e-6)) is not { } ways)
        {
            return null;
        }

        int backward = ways.Values.Count(way => way < 0), forward = ways.Values.Count(way => way > 0);
        string told = neutral is null ? "its readings' signs" : $"the throttle's neutral of {Plausibility.Percent(neutral.Value)}";
        Recording reverse = Only(recording, ways, -1, neutral?.Value);
        return forward == 0
            ? new Directions(reverse with { Warnings = [.. recording.Warnings, "The rotor ran in reverse only, so every figure is for reverse."] },
                reverse, neutral)
            : new Directions(
                Only(recording, ways, 1, neutral?.Value) with
                {
                    Notes = [.. recording.Notes,
                        $"The rotor is reversible. By {told}, {forward} rows are forward, and {backward} in reverse were fitted apart."],
                },
                reverse, neutral);
    }

    private static Series Signs(Series series, double middle, double deadBand) =>
        series with { Values = Array.ConvertAll(series.Values, value => Math.Abs(value - middle) <= deadBand ? 0.0 : Math.Sign(value - middle)) };

    private static Series? BySpeed(Recording recording)
    {
        if (recording[Signal.Speed] is not { } speed)
        {
            return null;
        }

        // One reading of the wrong sign is a glitch.
        double[] some = [.. Sample.Spread(speed.Count, MostRows).Select(i => speed.Values[i])];
        double top = some.Max(Math.Abs);
        bool Runs(int way) => some.Count(value => way * value > RunningShare * top) >= Math.Max(FewestRows, some.Length / 50);
        return Runs(1) && Runs(-1) ? Signs(speed, 0, StillShare * top) : null;
    }

    /// <summary>A tachometer has no sign. Thrust of both signs, each greatest at its fastest row, is then a rotor run both ways.</summary>
    private static Series? ByThrust(Recording recording)
    {
        if (recording[Signal.Speed] is not { } speed || recording[Signal.Thrust] is not { } thrust)
        {
            return null;
        }

        (double Speed, double Thrust)[] rows =
            [.. Sample.Spread(thrust.Count, MostRows).Select(i => (Math.Abs(speed.At(thrust.TimeS[i])), thrust.Values[i]))];
        (double top, double most) = (rows.Max(row => row.Speed), rows.Max(row => Math.Abs(row.Thrust)));
        bool Pushes(int way)
        {
            (double Speed, double Thrust)[] own = [.. rows.Where(row => way * row.Thrust > 0 && row.Speed > RunningShare * top)];
            double[] squares = [.. own.Select(row => row.Speed * row.Speed)], loads = [.. own.Select(row => way * row.Thrust)];
            return own.Length > FewestRows && loads.Max() > RunningShare * most
                && MathNet.Numerics.Statistics.Correlation.Pearson(squares, loads) > 0.9;
        }

        double Way(double load, int row) => Math.Abs(speed.At(thrust.TimeS[row])) <= StillShare * top ? 0 : Math.Sign(load);
        return Pushes(1) && Pushes(-1) ? thrust with { Values = [.. thrust.Values.Select(Way)] } : null;
    }

    private static Recording Only(Recording recording, Series ways, int way, double? neutral)
    {
        var signals = new Dictionary<Signal, Series>();
        foreach ((Signal signal, Series series) in recording.Signals)
        {
            int[] rows = [.. Enumerable.Range(0, series.Count).Where(row => way * ways.At(series.TimeS[row]) >= 0)];
            bool isMirrored = signal == Signal.Throttle && way < 0 && neutral is not null;
            double Value(int row) => isMirrored ? Math.Min((2 * neutral!.Value) - series.Values[row], 1) : series.Values[row];
            if (rows.Length > 0)
            {
                signals[signal] = new Series([.. rows.Select(row => series.TimeS[row])], [.. rows.Select(Value)]);
            }
        }

        return recording with { Signals = signals, Phases = [.. OtherWay(ways, way).Take(MostSpans)] };
    }

    /// <summary>No hold and no step may reach across the rows that were taken out.</summary>
    private static IEnumerable<PhaseSpan> OtherWay(Series ways, int way)
    {
        for (int start = Array.IndexOf(ways.Values, (double)-way); start >= 0;)
        {
            int length = ways.Values.AsSpan(start).IndexOfAnyExcept((double)-way), end = length < 0 ? ways.Count : start + length;
            yield return new PhaseSpan(Phase.OtherWay, ways.TimeS[start], ways.TimeS[end - 1]);
            start = Array.IndexOf(ways.Values, (double)-way, end);
        }
    }
}
