using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>A stretch in which the unit was left at one setting.</summary>
/// <param name="Whole">From the change of setting to the next.</param>
/// <param name="Steady">The part in which the speed and the load cells had settled.</param>
/// <param name="RiseS">From the start until the speed was within 3 % of its change.</param>
/// <param name="IsCommanded">The start is a logged throttle step, and so is known exactly.</param>
internal sealed record Hold(Window Whole, Window Steady, double RiseS, bool IsCommanded)
{
    /// <summary>False where the hold ended first. <see cref="Steady"/> is then only its last moment, and no steady point.</summary>
    public bool IsSettled { get; init; } = true;
}

/// <summary>Separates the steady stretches of a continuous recording from its steps.</summary>
internal sealed class HoldFinder(Recording recording, SpeedTrace speed, IReadOnlyList<RotorStop> stops, double second)
{
    /// <summary>A load cell's filter takes about this many of its samples to settle.</summary>
    public const int SettlingSamples = 4;

    private const int MinSamples = 8;
    private const double MinHoldS = 0.25, ThrottleTolerance = 0.002;

    // Of the turning rows. Without a clock, the rows outside the holds may as well be a table's own points.
    private const double HeldShare = 0.4, HeldShareWithoutClock = 0.8;

    // A rotor that a hold outlasts by less than this still gives a point, from this much of its end.
    private const double ShortestSteadyS = 0.35;

    private readonly double[] times = speed.Series.TimeS, values = speed.Series.Values;
    private readonly double period = speed.Series.Period();

    public double CellPeriodS { get; } = Math.Max(recording[Signal.Thrust].Period(), recording[Signal.Torque].Period());

    private double CellSettlingS => SettlingSamples * CellPeriodS;

    /// <summary>A moving servo shakes the cells, a tilted unit rests its weight on them differently, and a probe waits for nothing.</summary>
    public static bool IsUnsteady(Phase phase) => phase is Phase.OtherWay or Phase.ServoSteps or Phase.ServoChirp or Phase.Probe or Phase.Replay;

    /// <summary>By the throttle where it was held, or else by the speed. Null where the rotor was hardly ever held.</summary>
    public IReadOnlyList<Hold>? Find()
    {
        double turning = Sample.Spread(values.Length, 1000).Average(i => values[i] > speed.RestSpeed ? 1.0 : 0) * values.Length;
        bool isPlanned = recording.Phases.Any(span => span.Phase is Phase.Staircase or Phase.Steps) || PlannedHolds.Rule(recording);
        double needed = isPlanned ? 1 : (recording.HasTime ? HeldShare : HeldShareWithoutClock) * turning;
        int Turning(Hold hold) => hold.IsSettled && speed.Series.In(hold.Whole) is [.., var last] held && last > speed.RestSpeed ? held.Length : 0;
        List<Hold>? IfEnough(List<Hold> holds) => holds.Sum(Turning) >= needed ? holds : null;

        IEnumerable<Window>? commanded = recording[Signal.Throttle] is { } throttle ? PlannedHolds.Among(recording, ThrottleRuns(throttle)) : null;
        return (commanded is null ? null : IfEnough(Settle(commanded, isCommanded: true)))
            ?? IfEnough(Settle(Plateaus(), isCommanded: false));
    }

    /// <summary>The rows before the motor starts, where they are too few to be a hold. They are still the best tare there is.</summary>
    public IEnumerable<Window> OpeningRest(IReadOnlyList<Hold> holds)
    {
        int still = values.AsSpan().IndexOfAnyExcept(0.0);
        double end = still > 0 ? times[still - 1] : times[0];
        if (recording[Signal.Throttle] is { } throttle)
        {
            end = Math.Min(end, throttle.TimeS[EndOfRun(throttle.Values, 0) - 1]);
        }

        bool isHeld = holds.Count > 0 && holds[0].IsSettled && speed.Series.LevelIn(holds[0].Steady).Mean <= speed.RestSpeed;
        return end > times[0] && !isHeld ? [new Window(times[0], recording[Signal.Throttle] is null ? (times[0] + end) / 2 : end)] : [];
    }

    /// <summary>The rests of a sweep, and short windows of it in which the speed changes by under half its range a second.</summary>
    public IEnumerable<Window> SweepWindows()
    {
        double length = Math.Max(Math.Max(MinHoldS * second, CellSettlingS / 2), Math.Max(4 * period, (times[^1] - times[0]) / 5000));
        IEnumerable<Window> slow = Enumerable.Range(0, length > 0 ? (int)((times[^1] - times[0]) / length) : 0)
            .Select(i => new Window(times[0] + (i * length), times[0] + ((i + 1) * length)))
            .Where(window => recording.PhaseAt(window.StartS) != Phase.Replay && recording.PhaseAt(window.EndS) != Phase.Replay)
            .Where(window => speed.Series.LevelIn(window).Mean > 0.1 * speed.Top)
            .Where(window => Math.Abs(speed.Series.TrendIn(window)) * second < 0.5 * speed.Top);
        return Settle(Plateaus(), isCommanded: false).Where(hold => hold.IsSettled).Select(hold => hold.Steady)
            .Where(window => speed.Series.LevelIn(window).Mean <= speed.RestSpeed)
            .Concat(slow).OrderBy(window => window.StartS);
    }

    private IEnumerable<Window> ThrottleRuns(Series throttle)
    {
        (double[] at, double[] setting) = throttle;
        for (int start = 0, end; start < setting.Length; start = end)
        {
            end = EndOfRun(setting, start);
            if (at[end - 1] - at[start] >= MinHoldS * second)
            {
                yield return new Window(at[start], at[end - 1]);
            }
        }
    }

    private static int EndOfRun(double[] setting, int start) =>
        Scan.FirstOutside(setting, start + 1, setting[start] - ThrottleTolerance, setting[start] + ThrottleTolerance);

    /// <summary>Stretches in which the speed stays near its own mean, each reaching back over the step that led to it.</summary>
    private List<Window> Plateaus()
    {
        var plateaus = new List<Window>();
        double sum = 0;
        for (int start = 0, i = 0; i <= values.Length; i++)
        {
            if (i < values.Length)
            {
                double mean = i > start ? sum / (i - start) : values[i], tolerance = (4 * speed.Noise(mean)) + (0.005 * speed.Top);
                if (Math.Abs(values[i] - mean) <= tolerance || (i + 1 < values.Length && Math.Abs(values[i + 1] - mean) <= tolerance))
                {
                    sum += values[i];
                    continue;
                }
            }

            if (i - start >= MinSamples && times[i - 1] - times[start] >= MinHoldS * second && !IsStale(start, i))
            {
                // The last samples may already belong to the next step.
                double end = times[i - 3] - (0.02 * second);
                bool followsOn = plateaus.Count > 0 && times[start] - plateaus[^1].EndS < Math.Min(2 * second, 2 * (end - times[start]));
                plateaus.Add(new Window(followsOn ? plateaus[^1].EndS : times[start], end));
            }

            (start, sum) = (i, i < values.Length ? values[i] : 0);
        }

        return plateaus;
    }

    /// <summary>A sensor that counts the motor's pulses repeats its last reading when they stop, and then reads zero.</summary>
    private bool IsStale(int start, int end) =>
        speed.RelativeNoise > 0 && values[end - 1] > 0 && values.AsSpan(end, Math.Min(2, values.Length - end)).Contains(0)
        && times[end - 1] - times[start] < second && !values.AsSpan((start + 2)..(end - 1)).ContainsAnyExcept(values[start + 2]);

    private List<Hold> Settle(IEnumerable<Window> windows, bool isCommanded) =>
        [.. windows.SelectMany(WithoutUnsteadyPhases).Select(window => Settle(window, isCommanded)).OfType<Hold>()];

    private IEnumerable<Window> WithoutUnsteadyPhases(Window window)
    {
        foreach (PhaseSpan span in recording.Phases)
        {
            if (IsUnsteady(span.Phase) && span.EndS > window.StartS && span.StartS < window.EndS)
            {
                yield return window with { EndS = span.StartS };
                window = window with { StartS = span.EndS };
            }
        }

        yield return window;
    }

    private Hold? Settle(Window whole, bool isCommanded)
    {
        (int first, int count) = speed.Series.Indices(whole).GetOffsetAndLength(values.Length);
        if (count < MinSamples || whole.Length < Math.Max(0.8 * MinHoldS * second, 1.2 * CellSettlingS))
        {
            return null;
        }

        double final = speed.Series.LevelIn(new Window(times[first + (count * 7 / 8)], whole.EndS)).Mean;
        bool rests = final <= speed.RestSpeed;
        double side = Math.Sign(values[first] - final);
        double Within(double band)
        {
            int arrived = first;
            while (arrived < first + count - 1 && side * (values[arrived] - final) > band)
            {
                arrived++;
            }

            return times[arrived] - whole.StartS;
        }

        // From 10 % of its change to 3 %, a lag runs 1.2 time constants. After twice that again, a quarter of a percent is left.
        double size = Math.Abs(final - values[first]), noise = speed.Noise(final);
        double rise = Within(rests ? speed.RestSpeed : Math.Max(0.03 * size, noise));
        double tail = rests ? 0 : Math.Max(2.1 * (rise - Within(Math.Max(0.1 * size, noise))), Math.Min(0.7 * rise, 0.2 * second));
        double coastedOut = rests ? stops.LastOrDefault(stop => stop.TimeS <= whole.EndS)?.StillFromS - whole.StartS ?? 0 : 0;
        double longest = Math.Max(0.75 * whole.Length, whole.Length - Math.Max(ShortestSteadyS * second, CellSettlingS));
        double wait = Math.Clamp(Math.Max(rise + tail, coastedOut) + CellSettlingS, 0.2 * whole.Length, longest);
        var steady = new Window(whole.StartS + wait, whole.EndS);
        double change = Math.Abs(speed.Series.TrendIn(steady)) * steady.Length;
        double chance = 3 * noise * Math.Min(Math.Sqrt(24.0 / speed.Series.In(steady).Length), 1);
        bool settled = rests ? Math.Max(rise, coastedOut) < wait : change <= (0.025 * final) + chance;

        // A slow rotor that coasts after the stop can pass for a steady one.
        bool coasts = !rests && (recording.Phases.Any(span => span.Phase == Phase.Stopping && span.StartS < steady.EndS)
            || (recording[Signal.Throttle]?.At(steady.EndS) <= 0 && change > chance + (0.002 * final)));
        return settled && !coasts
            ? new Hold(whole, steady, rise, isCommanded)
            : new Hold(whole, whole with { StartS = times[first + count - 3] }, rise, isCommanded) { IsSettled = false };
    }
}
