using System.Runtime.CompilerServices;
using HilBench.Allocation.Geometry;

namespace HilBench.Allocation.Laws;

/// <summary>What an allocator knows of one arm: its model, its orders, this step's feedback, and the answer.</summary>
internal sealed class ArmChannel(Arm arm)
{
    // A rotor is stopped at this share of its ESC's hardest braking, so that the others have time to take its load.
    private const double StopShare = 0.25;

    public readonly ArmEffect Effect = new(arm);

    private double driveIntegral;
    private bool driveHasFeedback;

    public UnitModel Unit { get; } = arm.Unit;

    public AccelerationEnvelope Envelope { get; } = arm.Unit.CreateEnvelope();

    public LimitCurves Curves { get; set; } = arm.Unit.Curves;

    public ArmFaults Faults { get; set; }

    public bool IsStopping { get; set; }

    public double? DriveRate { get; private set; }

    public bool IsLost => (Faults & ArmFaults.RotorLost) != 0;

    public bool IsStuck => (Faults & ArmFaults.ServoStuck) != 0;

    public bool IsRotorOff => IsStopping || IsLost;

    public double Tilt { get; private set; }

    public double Speed { get; private set; }

    /// <summary>The tilt rate to ask of the nullspace: the drive's rate plus its integral action, or zero.</summary>
    public double TiltGoal { get; private set; }

    public RateBounds TiltBounds { get; set; } = RateBounds.None;

    public RateBounds RotorBounds { get; set; } = RateBounds.None;

    public double TiltCommand { get; private set; }

    public double SpeedCommand { get; private set; }

    public void Drive(double? rate)
    {
        if (rate is null || DriveRate is null)
        {
            (driveIntegral, driveHasFeedback, TiltGoal) = (0, false, 0);
        }

        DriveRate = rate;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Feed(double tilt, double speed, AllocatorOptions options)
    {
        if (DriveRate is double rate)
        {
            Integrate(rate, tilt - Tilt, options);
        }

        // A wild reading would swamp the other arms' columns, and the solve would lose all its digits.
        (Tilt, Speed) = (tilt, Cut(speed, 0, 2 * Unit.MaxSpeedRadPerS));
    }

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

    /// <summary>Sets the answer, which no method may take past the travel or the top speed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Command(double tilt, double speed)
    {
        TiltCommand = Cut(IsStuck ? Tilt : tilt, Unit.MinTiltRad, Unit.MaxTiltRad);
        SpeedCommand = IsLost ? 0 : Cut(speed, 0, Unit.MaxSpeedRadPerS);
    }

    // Math.Clamp without its check of the bounds, which shows in the time of a step.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Cut(double value, double min, double max) => double.MinNative(double.MaxNative(value, min), max);

    // The integral of the rate error is the angle asked for less the angle turned, so no noisy derivative is needed.
    private void Integrate(double rate, double turned, AllocatorOptions options)
    {
        double limit = Unit.ServoRateLimitRadPerS;
        driveIntegral += driveHasFeedback ? options.DriveIntegralGainPerS * ((rate * options.PeriodS) - turned) : 0;
        bool atEndOfTravel = TiltGoal > 0 ? TiltCommand >= Unit.MaxTiltRad : TiltCommand <= Unit.MinTiltRad;
        driveIntegral = atEndOfTravel ? 0 : Cut(driveIntegral, -limit, limit);
        TiltGoal = Cut(rate + driveIntegral, -limit, limit);
        driveHasFeedback = true;
    }
}
