namespace HilBench.Flight;

/// <summary>How long an arm, or any arm, was at each limit.</summary>
internal readonly record struct LimitTimes(double ThrustS, double CurrentS, double BrakingS, double ServoRateS, double ServoTravelS);

/// <summary>The limit with which a flight's last trouble began.</summary>
/// <param name="Limit">What ran out.</param>
/// <param name="Arm">On which arm first.</param>
/// <param name="TimeS">When.</param>
/// <param name="WasHoldingStill">The reference had not yet moved.</param>
internal sealed record RanOut(ArmLimit Limit, int Arm, double TimeS, bool WasHoldingStill);

/// <summary>Keeps the time at each limit, and each limit's latest spell, in constant memory.</summary>
internal sealed class LimitHistory(LimitWatch watch, int armCount, double period)
{
    // Noise makes an actuator touch its limits all the time. It has run out once it has been at one for this much longer than not.
    private const double SustainedS = 0.06;

    // A limit that is left for this long was recovered from. A swing meets its limits more often than this.
    private const double RecoveryS = 1.5;

    // A rotor passes its current limit on the way to its top speed. A spell under this share of the longest is such a passage.
    private const double LeastShareOfLongest = 0.25;

    // A row for each arm, and a last one for any arm.
    private readonly double[,] seconds = new double[armCount + 1, LimitWatch.Limits.Length];

    // The time at a limit, less the time away from it, up to the tick in which it was last reached.
    private readonly (double HeldS, double LastS)[,] runs = new (double, double)[armCount, LimitWatch.Limits.Length];
    private readonly Spell[] spells = new Spell[LimitWatch.Limits.Length];

    public LimitTimes OfAnyArm => Of(armCount);

    public LimitTimes Of(int arm) => new(
        seconds[arm, (int)ArmLimit.Thrust], seconds[arm, (int)ArmLimit.Current], seconds[arm, (int)ArmLimit.Braking],
        seconds[arm, (int)ArmLimit.ServoRate], seconds[arm, (int)ArmLimit.ServoTravel]);

    /// <param name="time">At the end of the tick that the watch has just seen.</param>
    /// <param name="isOffCourse">The errors are large already, so a limit that is met now is an effect, and no cause.</param>
    /// <param name="isHoldingStill">The reference has not moved so far.</param>
    public void Add(double time, bool isOffCourse, bool isHoldingStill)
    {
        if (!watch.IsAnyReached)
        {
            return;
        }

        foreach (ArmLimit limit in LimitWatch.Limits)
        {
            if (Count(limit, time) is int arm)
            {
                ref Spell spell = ref spells[(int)limit];
                bool goesOn = spell.HeldS > 0 && time - spell.LastS <= RecoveryS;
                spell = goesOn ? spell : new Spell(arm, Math.Max(0, time - SustainedS), isOffCourse, isHoldingStill, HeldS: SustainedS);
                (spell.LastS, spell.HeldS) = (time, spell.HeldS + period);
            }
        }
    }

    /// <summary>Null where nothing ran out before the flight was off its course.</summary>
    public RanOut? FirstBefore(double time)
    {
        (ArmLimit Limit, Spell Spell)[] causes = [.. LimitWatch.Limits.Zip(spells)
            .Where(each => each.Second is { HeldS: > 0, BeganOffCourse: false } && time - each.Second.LastS <= RecoveryS)];
        return causes
            .Where(each => each.Spell.HeldS >= LeastShareOfLongest * causes.Max(other => other.Spell.HeldS))
            .OrderBy(each => each.Spell.StartS)
            .Select(each => new RanOut(each.Limit, each.Spell.Arm, each.Spell.StartS, each.Spell.BeganHoldingStill))
            .FirstOrDefault();
    }

    /// <returns>The first arm that has run out of the limit.</returns>
    private int? Count(ArmLimit limit, double time)
    {
        int? first = null;
        bool isReached = false;
        for (int arm = 0; arm < armCount; arm++)
        {
            if (watch.IsAt(arm, limit))
            {
                ref (double HeldS, double LastS) run = ref runs[arm, (int)limit];
                double awayS = time - period - run.LastS;
                run = (Math.Clamp(run.HeldS - awayS, 0, SustainedS) + period, time);
                first ??= run.HeldS >= SustainedS ? arm : null;
                seconds[arm, (int)limit] += period;
                isReached = true;
            }
        }

        seconds[armCount, (int)limit] += isReached ? period : 0;
        return first;
    }

    private record struct Spell(int Arm, double StartS, bool BeganOffCourse, bool BeganHoldingStill, double LastS = 0, double HeldS = 0);
}
