using HilBench.VirtualRig.Habits;

namespace HilBench.VirtualRig.Physics;

/// <summary>
/// The input side of an ESC that takes pulses, as AM32 behaves: once it has power it wants a second of zero throttle
/// before it drives, and it cuts the drive half a second after its pulses stop.
/// </summary>
/// <param name="motor">What it drives.</param>
/// <param name="isDigital">It is sent numbers, so it has no deadband and no early saturation.</param>
internal sealed class PulseEsc(VirtualMotor motor, bool isDigital = false)
{
    private const double SignalLossS = 0.5;
    private const double TuneStartS = 0.25;
    private const double NoteS = 0.2;

    private static readonly double[] TuneHz = [494, 587, 740];

    private readonly EscHabits habits = isDigital ? motor.Esc with { Deadband = 0, Saturation = 1 } : motor.Esc;
    private double poweredForS;
    private double zeroForS;
    private double silentForS;

    /// <summary>It has had its time of zero throttle.</summary>
    public bool IsArmed => zeroForS >= habits.ArmingS;

    /// <summary>Call it once each physics step.</summary>
    /// <param name="throttle">What the latest pulse means, or null while there are no pulses.</param>
    public void Step(double? throttle)
    {
        silentForS = throttle is null ? silentForS + VirtualUnit.StepS : 0;
        if (!motor.Powered || silentForS > SignalLossS)
        {
            zeroForS = 0;
        }
        else if (zeroForS < motor.Esc.ArmingS)
        {
            zeroForS = throttle < 0.01 ? zeroForS + VirtualUnit.StepS : 0;
        }

        motor.Throttle = zeroForS < motor.Esc.ArmingS ? 0 : throttle is { } heard ? habits.Duty(heard) : motor.Throttle;
        poweredForS = motor.Powered ? poweredForS + VirtualUnit.StepS : 0;
        motor.ToneHz = motor.Esc.PlaysTunes ? Tone() : 0;
    }

    // Three rising notes at power-up, and the last one again as it arms.
    private double Tone()
    {
        int note = (int)Math.Floor((poweredForS - TuneStartS) / NoteS);
        bool isArming = zeroForS < motor.Esc.ArmingS && zeroForS > motor.Esc.ArmingS - NoteS;
        return note >= 0 && note < TuneHz.Length ? TuneHz[note] : isArming ? TuneHz[^1] : 0;
    }
}
