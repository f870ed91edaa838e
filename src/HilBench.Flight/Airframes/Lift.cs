using HilBench.Allocation;
using HilBench.Allocation.Geometry;
using HilBench.Files;

namespace HilBench.Flight;

/// <summary>Whether an airframe's rotors can carry it.</summary>
internal static class Lift
{
    /// <summary>The highest speed that the ESC gives at a voltage: a motor's falls with its supply.</summary>
    public static double TopSpeedAt(this UnitModel unit, double voltageV) => unit.MaxSpeedRadPerS * Math.Min(1, voltageV / unit.VoltageV);

    /// <summary>The speed at which drag takes all of the highest current: ηVI = dω³.</summary>
    public static double CurrentLimitedSpeedAt(this UnitModel unit, double voltageV) =>
        Math.Cbrt(unit.Efficiency * voltageV * unit.MaxCurrentA / unit.DragCoefficient);

    /// <summary>Refuses an airframe that all its rotors together cannot lift, even with nothing left to steer by.</summary>
    /// <exception cref="InputException">It is too heavy; <paramref name="place"/> opens the message.</exception>
    public static void RequireLift(this Airframe airframe, string? place = null)
    {
        double? sagged = airframe.Conditions.Battery is { } pack ? pack.VoltageV(pack.Charge, airframe.HoverPowerW) : null;
        double ByTopSpeed(Arm arm) => ThrustN(arm, arm.Unit.TopSpeedAt(sagged ?? arm.Unit.VoltageV));
        double ByCurrent(Arm arm) => ThrustN(arm, arm.Unit.CurrentLimitedSpeedAt(sagged ?? arm.Unit.VoltageV));
        double liftKg = airframe.Arms.Sum(arm => Math.Min(ByTopSpeed(arm), ByCurrent(arm))) / airframe.GravityMPerS2;
        if (liftKg > airframe.MassKg)
        {
            return;
        }

        string limit = airframe.Arms.Any(arm => ByCurrent(arm) < ByTopSpeed(arm)) ? "highest current" : "top speed";
        string battery = sagged is null ? "" : $", with the battery sagged to {sagged:F1} V";
        throw new InputException(
            place ?? airframe.Name,
            $"too heavy to lift. It has a mass of {airframe.MassKg:0.###} kg, and its rotors carry at most {liftKg:0.###} kg at their "
                + $"{limit}{battery}. Lower the mass, best to half of that, or give it stronger units.");
    }

    private static double ThrustN(Arm arm, double speed)
    {
        var effect = new ArmEffect(arm);
        double upward = arm.IsFixed ? effect.Vertical.Fz : double.Hypot(effect.Lateral.Fz, effect.Vertical.Fz);
        return upward > 0 ? upward * speed * speed : 0;
    }
}
