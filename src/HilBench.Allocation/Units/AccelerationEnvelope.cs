namespace HilBench.Allocation;

/// <summary>
/// The accelerations that a rotor can physically reach. Shaft power pays for inertia and drag, ηVI = Jωω̇ + dω³, and the ESC
/// caps the result, which would be unbounded near standstill. Speeds are in rad/s and accelerations in rad/s².
/// </summary>
public sealed class AccelerationEnvelope
{
    private readonly double perInertia, drag, maxPower, minPower, upperCap, lowerCap;

    /// <summary>Builds the envelope of one motor and propeller.</summary>
    /// <param name="inertiaKgM2">J, of the rotor and the propeller together.</param>
    /// <param name="dragNmS2">d, the drag torque over ω².</param>
    /// <param name="maxShaftWatts">ηV times the highest current.</param>
    /// <param name="minShaftWatts">ηV times the lowest current: negative with active braking, zero for a rotor that coasts.</param>
    /// <param name="maxAcceleration">The ESC's cap on speeding up, above zero.</param>
    /// <param name="minAcceleration">The ESC's cap on slowing down, below zero.</param>
    /// <exception cref="ArgumentException">A value is not finite, or has the wrong sign.</exception>
    public AccelerationEnvelope(
        double inertiaKgM2, double dragNmS2, double maxShaftWatts, double minShaftWatts, double maxAcceleration, double minAcceleration)
    {
        perInertia = 1 / Require.Positive(inertiaKgM2, "rotor inertia");
        drag = Require.NotNegative(dragNmS2, "drag coefficient");
        maxPower = Require.Positive(maxShaftWatts, "highest shaft power");
        minPower = -Require.NotNegative(-minShaftWatts, "braking power");
        upperCap = Require.Positive(maxAcceleration, "highest acceleration");
        lowerCap = Require.Negative(minAcceleration, "lowest acceleration");
    }

    /// <summary>The highest acceleration at a speed. It is negative where drag takes more than the full power.</summary>
    public double Upper(double speed) => speed <= 0 ? upperCap : Capped(maxPower, speed);

    /// <summary>The lowest acceleration at a speed. It is zero at standstill, as the rotor does not turn backward.</summary>
    public double Lower(double speed) => speed <= 0 ? 0 : Capped(minPower, speed);

    private double Capped(double watts, double speed) =>
        Math.Clamp(((watts / speed) - (drag * speed * speed)) * perInertia, lowerCap, upperCap);
}
