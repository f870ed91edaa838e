using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Takes out speeds that have no rotor behind them: an ESC's start-up tones, and a reading that sticks after a stop.</summary>
internal static class PhantomSpeed
{
    private const double FlatS = 0.6, FlatShare = 0.01, StillS = 0.1;

    // A reading this near the stuck one says nothing of the rotor.
    private const double StuckMargin = 1.05;

    // A reading that sticks below this share of the top speed is the sensor's floor. One above it is only the last that it heard.
    private const double FloorShare = 0.25;

    /// <returns>The speed with zero in place of each phantom, and the reading that stuck, if one did.</returns>
    public static (Series Speed, double? StuckAt) Without(Series speed, Recording recording)
    {
        if (!recording.HasTime || recording[Signal.Throttle] is not { } throttle)
        {
            return (speed, null);
        }

        Window[] undriven = [.. Undriven(throttle)];
        double? stuckAt = StuckReading(speed, undriven, recording);
        if (stuckAt is { } stuck)
        {
            double top = Sample.Spread(speed.Count, 500).Where(i => throttle.At(speed.TimeS[i]) > 0).Select(i => speed.Values[i]).Append(0).Max();
            speed = speed with { Values = [.. speed.Values] };
            foreach (Window span in stuck < FloorShare * top ? [new Window(speed.TimeS[0], speed.TimeS[^1])] : undriven)
            {
                foreach (ref double value in speed.Values.AsSpan(speed.Indices(span)))
                {
                    value = value <= StuckMargin * stuck ? 0 : value;
                }
            }
        }

        // The bench arms only a rotor at rest.
        bool startsAtRest = recording.Phases.Count > 0 && throttle.Values[0] <= 0;
        Range[] tones = [.. undriven.Select((span, i) => Tones(speed, span, startsAtRest && i == 0)).OfType<Range>()];
        speed = tones.Length > 0 ? speed with { Values = [.. speed.Values] } : speed;
        foreach (Range range in tones)
        {
            speed.Values.AsSpan(range).Clear();
        }

        return (speed, stuckAt);
    }

    /// <summary>The stretches at zero throttle. One that opens the log reaches back over any earlier readings.</summary>
    private static IEnumerable<Window> Undriven(Series throttle)
    {
        (double[] times, double[] settings) = throttle;
        for (int start = Array.IndexOf(settings, 0.0); start >= 0;)
        {
            int length = settings.AsSpan(start).IndexOfAnyExcept(0.0), end = length < 0 ? settings.Length : start + length;
            yield return new Window(start == 0 ? double.MinValue : times[start], times[end - 1]);
            start = Array.IndexOf(settings, 0.0, end);
        }
    }

    /// <summary>
    /// An undriven rotor slows, so a flat reading is the sensor's own. Only wind could hold it, and that would turn the rotor at
    /// every stop, and would keep the bench from its tare.
    /// </summary>
    private static double? StuckReading(Series speed, Window[] undriven, Recording recording)
    {
        (Window End, double Reading)[] ends =
        [
            .. from span in undriven
               where span.Length >= FlatS
               let end = span with { StartS = span.EndS - FlatS }
               select (end, speed.LevelIn(end).Mean),
        ];
        bool isCalm = ends.Any(each => each.Reading == 0) || recording.Phases.Any(span => span.Phase == Phase.Tare);
        bool IsFlat(Window end, double reading)
        {
            double earlier = Sample.Median(speed.Slice(end with { EndS = end.Middle }).Values);
            double later = Sample.Median(speed.Slice(end with { StartS = end.Middle }).Values);
            return Math.Abs(later - earlier) < FlatShare * reading;
        }

        return isCalm ? ends.Where(each => IsFlat(each.End, each.Reading)).Min(each => (double?)each.Reading) : null;
    }

    /// <summary>A rotor that has stopped stays so until it is driven. Null where the span holds no reading that says otherwise.</summary>
    private static Range? Tones(Series speed, Window span, bool startsAtRest)
    {
        (int first, int count) = speed.Indices(span).GetOffsetAndLength(speed.Count);
        int end = first + count;
        if (count == 0 || speed.Values[end - 1] != 0)
        {
            return null;
        }

        for (int i = first, stillFrom = first; i < end; i++)
        {
            if (speed.Values[i] == 0)
            {
                continue;
            }

            if (startsAtRest || (i > stillFrom && speed.TimeS[i - 1] - speed.TimeS[stillFrom] >= StillS))
            {
                return i..end;
            }

            stillFrom = i + 1;
        }

        return null;
    }
}
