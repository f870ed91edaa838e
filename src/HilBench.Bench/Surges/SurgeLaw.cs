using HilBench.Devices;

namespace HilBench.Bench.Surges;

/// <summary>What holds a rotor at one speed, and how stiff its supply is. A resistance of zero is not known.</summary>
internal readonly record struct SteadyState(double Throttle, double CurrentA, double VoltageV, double SupplyOhms = 0);

/// <summary>
/// How far a throttle may lead the rotor without passing the current or voltage limits. Most hobby ESCs do not limit their current.
/// At throttle u, where u₀ would hold the present speed, the windings see (u − u₀)·V beyond their back-EMF, and the supply gives
/// the share u of the current that this drives. So it gives I₀ + g·V·u·(u − u₀), where the conductance g belongs to the unit.
/// </summary>
internal sealed class SurgeLaw(SafetyLimits limits, double periodS)
{
    // The rest of each limit is kept for ripple, delay and another day's battery.
    private const double CurrentShare = 0.85;
    private const double VoltageRoomShare = 0.7;

    // A rotor whose steady state is already near a limit must still be able to move.
    private const double LeastRoomShare = 0.04;

    // The throttle always moves this fast, so that it arrives where the steady states no longer hold, as when the ESC derates.
    private const double LeastRatePerS = 0.12;

    /// <summary>One tick's move up from a throttle: to the one wanted, or as near to it as the room allows.</summary>
    public double Raise(double now, double wanted, in SteadyState steady, double conductanceS) =>
        Math.Min(wanted, Math.Max(Highest(steady, conductanceS), now + (LeastRatePerS * periodS)));

    /// <summary>The same, down.</summary>
    public double Lower(double now, double wanted, in SteadyState steady, double conductanceS) =>
        Math.Max(wanted, Math.Min(Lowest(steady, conductanceS), now - (LeastRatePerS * periodS)));

    /// <summary>The current beyond the steady one that the law allows, one way.</summary>
    public double RoomA(in SteadyState steady, bool up)
    {
        double byCurrent = (CurrentShare * limits.MaxCurrentA) + (up ? -steady.CurrentA : steady.CurrentA);
        double byVoltage = RoomV(steady, up) / steady.SupplyOhms;
        return Math.Max(Math.Min(byCurrent, byVoltage), LeastRoomShare * limits.MaxCurrentA);
    }

    /// <summary>The sag, or the rise, that the law allows.</summary>
    public double RoomV(in SteadyState steady, bool up)
    {
        double toLimit = up ? steady.VoltageV - limits.MinVoltageV : limits.MaxVoltageV - steady.VoltageV;
        return VoltageRoomShare * Math.Max(toLimit, LeastRoomShare * limits.MaxVoltageV);
    }

    /// <summary>The share of its room that a throttle is expected to use.</summary>
    public double Demand(in SteadyState steady, double throttle, double conductanceS, bool up) =>
        conductanceS * steady.VoltageV * throttle * Math.Abs(throttle - steady.Throttle) / RoomA(steady, up);

    /// <summary>The highest throttle that stays within the room. A conductance of zero sets no bound.</summary>
    public double Highest(in SteadyState steady, double conductanceS)
    {
        double half = steady.Throttle / 2, lead = RoomA(steady, up: true) / (conductanceS * steady.VoltageV);
        return half + Math.Sqrt((half * half) + lead);
    }

    /// <summary>The lowest throttle that does. Braking current peaks at half the steady throttle, and a slow rotor never reaches the room.</summary>
    private double Lowest(in SteadyState steady, double conductanceS)
    {
        double half = steady.Throttle / 2, lead = RoomA(steady, up: false) / (conductanceS * steady.VoltageV);
        return lead < half * half ? half + Math.Sqrt((half * half) - lead) : 0;
    }
}
