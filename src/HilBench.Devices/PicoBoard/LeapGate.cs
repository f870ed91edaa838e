namespace HilBench.Devices.PicoBoard;

/// <summary>
/// An ESC's wild speeds come in runs of a few replies. In a fast loop one run makes several samples, which is enough to trip a limit,
/// so there a sample that leaps is held back until it has outlasted such a run.
/// </summary>
/// <param name="sampleMicros">The time that one sample covers.</param>
internal sealed class LeapGate(long sampleMicros)
{
    private const long OutlastsWildRunMicros = 5000;

    private readonly long mostHeld = (OutlastsWildRunMicros / sampleMicros) - 1;
    private double? passedPeriod;
    private int held;

    /// <param name="period">Infinite for a rotor that stands still.</param>
    public bool Passes(double period)
    {
        bool leaps = passedPeriod is { } last && !SpeedWindow.AreNear(period, last);
        if (leaps && held < mostHeld)
        {
            held++;
            return false;
        }

        passedPeriod = period;
        held = 0;
        return true;
    }
}
