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
    // A limit that is left for this long was recovered from. A swing touches its limits more often than this.
    private const double RecoveryS = 1.5;

    // A shorter touch of a limit loses no flight.
    private const double LeastSpellS = 0.1;

    // A row for each arm, and a last one for any arm.
    private readonly double[,] seconds = new double[armCount + 1, LimitWatch.Limits.Length];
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
            if (Count(limit) is int arm)
            {
                ref Spell spell = ref spells[(int)limit];
                spell = spell.HeldS > 0 && time - spell.LastS <= RecoveryS ? spell : new Spell(arm, time, isOffCourse, isHoldingStill);
                (spell.LastS, spell.HeldS) = (time, spell.HeldS + period);
            }
        }
    }

    /// <summary>Null where nothing ran out before the flight was off its course.</summary>
    public RanOut? FirstBefore(double time) => LimitWatch.Limits
        .Select(limit => (Limit: limit, Spell: spells[(int)limit]))
        .Where(each => each.Spell is { HeldS: >= LeastSpellS, BeganOffCourse: false } && time - each.Spell.LastS <= RecoveryS)
        .OrderBy(each => each.Spell.StartS)
        .Select(each => new RanOut(each.Limit, each.Spell.Arm, each.Spell.StartS, each.Spell.BeganHoldingStill))
        .FirstOrDefault();

    /// <returns>The first arm that is at the limit.</returns>
    private int? Count(ArmLimit limit)
    {
        int? first = null;
        for (int arm = 0; arm < armCount; arm++)
        {
            if (watch.IsAt(arm, limit))
            {
                seconds[arm, (int)limit] += period;
                first ??= arm;
            }
        }

        seconds[armCount, (int)limit] += first is null ? 0 : period;
        return first;
    }

    private record struct Spell(int Arm, double StartS, bool BeganOffCourse, bool BeganHoldingStill, double LastS = 0, double HeldS = 0);
}
