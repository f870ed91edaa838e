namespace HilBench.VirtualRig.Physics;

/// <summary>
/// The input side of an ESC that takes pulses, as AM32 behaves: once it has power it wants a second of zero throttle
/// before it drives, and it cuts the drive half a second after its pulses stop.
/// </summary>
internal sealed class PulseEsc(VirtualMotor motor)
{
    private const double ArmingS = 1;
    private const double SignalLossS = 0.5;

    private double zeroForS;
    private double silentForS;

    /// <summary>Call it once each physics step.</summary>
    /// <param name="throttle">What the latest pulse means, or null while there are no pulses.</param>
    public void Step(double? throttle)
    {
        silentForS = throttle is null ? silentForS + VirtualUnit.StepS : 0;
        if (!motor.Powered || silentForS > SignalLossS)
        {
            zeroForS = 0;
        }
        else if (zeroForS < ArmingS)
        {
            zeroForS = throttle < 0.01 ? zeroForS + VirtualUnit.StepS : 0;
        }

        motor.Throttle = zeroForS < ArmingS ? 0 : throttle ?? motor.Throttle;
    }
}
