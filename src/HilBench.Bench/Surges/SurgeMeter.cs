using HilBench.Bench.Sensing;

namespace HilBench.Bench.Surges;

/// <summary>What one move of the throttle asked of the room that the law allows, and what it took.</summary>
/// <param name="Demand">The largest share of the room that the law expected.</param>
/// <param name="Use">The largest share that was measured, in current or in voltage.</param>
/// <param name="SurgeA">The largest current beyond the steady one.</param>
/// <param name="PeakA">The largest current in the move's direction.</param>
/// <param name="WasHeldBack">The law bound the throttle at some time.</param>
internal readonly record struct SurgeMeter(double Demand, double Use, double SurgeA, double PeakA, bool WasHeldBack)
{
    public static SurgeMeter Start { get; } = new(0, 0, 0, double.NegativeInfinity, false);

    /// <summary>With one more tick's readings.</summary>
    public SurgeMeter With(BenchArm arm, SurgeLaw law, in SteadyState steady, double conductanceS, bool up)
    {
        double sign = up ? 1 : -1, throttle = arm.Command.Throttle;
        double surgeA = sign * (arm.Current.Median - steady.CurrentA);
        double sagV = sign * (steady.VoltageV - arm.Voltage.Median);
        double use = Math.Max(surgeA / law.RoomA(steady, up), sagV / law.RoomV(steady, up));
        double demand = sign * (throttle - steady.Throttle) > 0 ? law.Demand(steady, throttle, conductanceS, up) : 0;
        return new SurgeMeter(
            Math.Max(Demand, demand), Math.Max(Use, use), Math.Max(SurgeA, surgeA), Math.Max(PeakA, sign * arm.Current.Median), WasHeldBack);
    }
}
