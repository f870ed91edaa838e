namespace HilBench.Flight;

/// <summary>What a rig measured of an external arm.</summary>
/// <param name="TiltRad">Counts whole turns. Null for a rig without a servo: the arm's is then modelled.</param>
/// <param name="SpeedRadPerS">The rotor's speed.</param>
/// <param name="ThrustFactor">The true thrust over the plant model's kf ω². Negative for a rotor that pushes the wrong way.</param>
/// <param name="TorqueFactor">The true drag torque over the plant model's d ω². Negative for a rotor that turns the wrong way.</param>
/// <param name="CurrentA">Null where it is not measured: the power equation then gives it.</param>
/// <param name="VoltageV">Null where it is not measured: the unit model's then stands.</param>
internal readonly record struct ArmReading(
    double? TiltRad, double SpeedRadPerS, double ThrustFactor = 1, double TorqueFactor = 1, double? CurrentA = null, double? VoltageV = null)
{
    public bool IsUsable =>
        Usable.Is(TiltRad ?? 0) && Usable.Is(SpeedRadPerS) && Usable.Is(ThrustFactor) && Usable.Is(TorqueFactor)
        && Usable.Is(CurrentA ?? 0) && Usable.Is(VoltageV ?? 0);
}
