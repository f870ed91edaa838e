namespace HilBench.Identification;

/// <summary>
/// Checks the speed's scale, which a wrong pole count spoils, against the motor's own equation. At full duty the speed, with what
/// the windings take added back, is Kv times the supply's voltage.
/// </summary>
internal static class SpeedScale
{
    // A rated Kv is good to about 5 %, and some ESCs end at 95 % duty. Two poles in fourteen are 14 %.
    private const double Lowest = 0.895, Highest = 1.1, FullThrottle = 0.95;

    // The windings' share is known to about a quarter. Each side of the test takes the end of that which favours the unit.
    private const double DroopDoubt = 0.25;

    // Without the lags, or short of full duty, only a gross error shows.
    private const double GrossLow = 0.35, GrossHigh = 1.15;

    // The shaft's power and the windings' heat leave only friction and the ESC's loss of the supply's power.
    private const double LeastBalance = 0.87;

    /// <summary>Null where the scale looks right, or nothing can tell.</summary>
    public static string? Warning(RotorFit rotor, Run run)
    {
        if (run.Recording.SpeedConstant is not { } kv || run.Loaded.MaxBy(point => point.Speed) is not { Voltage: > 0 } top)
        {
            return null;
        }

        double share = top.Speed / (kv * top.Voltage);
        if (share > GrossHigh || share < GrossLow * top.Throttle)
        {
            return $"The top speed is {Plausibility.Percent(share)} of what the motor's Kv gives at this voltage. {Plausibility.Poles}";
        }

        if (rotor.Droop is not { } droop)
        {
            return null;
        }

        double taken = (droop.NoLoadSpeed(top.Speed) / top.Speed) - 1;
        double Scale(double doubt) => share * (1 + (taken * (1 + doubt)));
        string finding = $"The top speed is {Plausibility.Percent(Scale(0))} of what the motor's Kv gives at this voltage and load.";
        if (Scale(-DroopDoubt) > Highest)
        {
            return $"{finding} Check kv and poles in the rig file. {Plausibility.Poles}";
        }

        bool hadFullThrottle = top.Throttle >= FullThrottle || (rotor.ThrottleMap?.Saturates == true && rotor.Changes.Count == 0);
        if (!hadFullThrottle || Scale(DroopDoubt) >= Lowest || IsRegulated(run))
        {
            return null;
        }

        // A duty short of full lowers the speed too, but leaves the balance of power as it should be.
        double? balance = rotor.Torque?.Load(top.Speed) * top.Speed * (1 + taken) / top.PowerW;
        return balance > LeastBalance
            ? $"{finding} The torque and the power agree with that speed, so the ESC held back its duty or current, "
                + "or kv is too high in the rig file."
            : $"{finding} Check kv and poles in the rig file, and that the ESC reaches full duty. {Plausibility.Poles}";
    }

    /// <summary>An ESC that holds a speed for each throttle shows no droop at all, and its throttle is no duty.</summary>
    private static bool IsRegulated(Run run)
    {
        double[] gains = [.. run.Loaded.Where(point => point.Throttle > 0).Select(point => point.Speed / point.Throttle)];
        return gains.Length > 0 && gains.Max() < 1.01 * gains.Min();
    }
}
