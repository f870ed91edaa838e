using System.Runtime.CompilerServices;
using HilBench.Allocation.Geometry;

namespace HilBench.Allocation.Laws;

/// <summary>What an allocator knows of one rotor: its model, its orders, this step's feedback, and the answer.</summary>
internal sealed class ArmChannel(Arm arm, int index, Joint joint)
{
    // A rotor is stopped at this share of its ESC's hardest braking, so that the others have time to take its load.
    private const double StopShare = 0.25;

    public readonly ArmEffect Effect = new(arm);

    /// <summary>Its place in the caller's spans.</summary>
    public int Index => index;

    public Joint Joint => joint;

    public UnitModel Unit { get; } = arm.Unit;

    public AccelerationEnvelope Envelope { get; } = arm.Unit.CreateEnvelope();

    public LimitCurves Curves { get; set; } = arm.Unit.Curves;

    public ArmFaults Faults { get; private set; }

    public bool IsStopping { get; set; }

    public bool IsLost => (Faults & ArmFaults.RotorLost) != 0;

    public bool IsRotorOff => IsStopping || IsLost;

    public double Speed { get; private set; }

    /// <summary>What <see cref="Postures.IPosture"/> last found for it.</summary>
    public double BestSpeed { get; set; }

    public RateBounds RotorBounds { get; set; } = RateBounds.None;

    public double SpeedCommand { get; private set; }

    public void SetFaults(ArmFaults faults)
    {
        Faults = faults;
        joint.ReadFaults();
    }

    // A wild reading would swamp the other arms' columns, and the solve would lose all its digits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Feed(double speed) => Speed = Limit.Cut(speed, 0, 2 * Unit.MaxSpeedRadPerS);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wrench Linearize((double Sin, double Cos) tilt, double speed, out Wrench byTilt, out Wrench bySpeed) =>
        Effect.Linearize(tilt, IsLost ? 0 : speed, out byTilt, out bySpeed);

    /// <summary>Both limits meet below zero, and fade so that the setpoint lands on zero.</summary>
    public RateBounds StopBounds(double speed)
    {
        double rate = Math.Max(StopShare * Unit.MinAccelerationRadPerS2, -Unit.RotorGainPerS * speed);
        return new RateBounds(rate, rate);
    }

    /// <summary>The setpoint that makes the rotor follow <see cref="StopBounds"/>.</summary>
    public double StopCommand(double speed) => speed + (StopShare * Unit.MinAccelerationRadPerS2 / Unit.RotorGainPerS);

    /// <summary>Sets the answer, which no method may take past the top speed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Command(double speed) => SpeedCommand = IsLost ? 0 : Limit.Cut(speed, 0, Unit.MaxSpeedRadPerS);
}
