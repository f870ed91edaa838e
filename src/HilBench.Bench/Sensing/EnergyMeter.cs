using HilBench.Devices.Timing;
using UnitsNet;

namespace HilBench.Bench.Sensing;

/// <summary>Counts the charge and the energy that an arm draws in a run, from the first throttle on, with the sensor's zero taken out.</summary>
internal sealed class EnergyMeter(Sensor current, Sensor voltage, CurrentWatch watch)
{
    // A reading that rises by up to this on arming is the ESC's own draw, and counts. A larger rise is a relay's coil shifting the zero.
    private const double MostIdleDrawA = 0.1;

    private double disarmedZeroA;
    private double? zeroA;
    private double joules;
    private long lastAt;

    public double Coulombs { get; private set; }

    public bool WasDriven => zeroA is not null;

    /// <summary>Call it just before arming.</summary>
    public void Restart() => (disarmedZeroA, zeroA, Coulombs, joules) = (watch.ZeroA, null, 0, 0);

    public void Observe(long nowMicros, bool isDriven)
    {
        if (isDriven && zeroA is null)
        {
            zeroA = watch.ZeroA - disarmedZeroA is > 0 and <= MostIdleDrawA ? disarmedZeroA : watch.ZeroA;
        }
        else if (zeroA is { } zero && current.IsFresh(nowMicros) && voltage.IsFresh(nowMicros))
        {
            double coulombs = (current.Value - zero) * Micros.ToSeconds(nowMicros - lastAt);
            (Coulombs, joules) = (Coulombs + coulombs, joules + (coulombs * voltage.Value));
        }

        lastAt = nowMicros;
    }

    public Consumption Read(string unitName) =>
        new(unitName, ElectricCharge.FromCoulombs(Coulombs).MilliampereHours, Energy.FromJoules(joules).WattHours)
        {
            IsCoarse = current.Role.CoarseStep > 0,
        };
}
