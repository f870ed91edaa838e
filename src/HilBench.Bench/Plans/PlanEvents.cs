namespace HilBench.Bench.Plans;

/// <summary>What happened to a plan's holds. It is noted within ticks, so it allocates nothing until it is read, and keeps only the first few.</summary>
internal sealed class PlanEvents
{
    private const int MostKept = 20;

    private readonly List<(string? Label, double AfterS, EndCondition End, Channel MetBy)> ends = new(MostKept);
    private readonly List<(string? Label, double AfterS, Setpoint Setpoint)> misses = new(MostKept);

    /// <summary>How many holds ended at their bound, with the unit still not steady.</summary>
    public int UnsettledHolds { get; set; }

    /// <summary>The furthest that a replay's throttle was held back from its trace.</summary>
    public double ReplayHeldBack { get; set; }

    public IEnumerable<string> Notes => ends.Select(end => FormattableString.Invariant(
        $"After {end.AfterS:F1} s of the plan, {end.End.Describe(end.MetBy)}, which ended {end.Label}."));

    public IEnumerable<string> Warnings => misses.Select(miss => FormattableString.Invariant(
        $"{miss.Setpoint.Channel.Show(miss.Setpoint.Value)} was out of the throttle's reach {miss.AfterS:F1} s into {miss.Label}. ")
        + "The hold went on as near to it as it could.");

    public void Ended(string? label, double afterS, EndCondition end, Channel metBy)
    {
        if (ends.Count < MostKept)
        {
            ends.Add((label, afterS, end, metBy));
        }
    }

    public void Missed(string? label, double afterS, Setpoint setpoint)
    {
        if (misses.Count < MostKept)
        {
            misses.Add((label, afterS, setpoint));
        }
    }
}
