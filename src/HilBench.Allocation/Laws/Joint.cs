using System.Runtime.CompilerServices;
using HilBench.Allocation.Geometry;

namespace HilBench.Allocation.Laws;

/// <summary>
/// What an allocator knows of one servo, and the rotors that it turns. A fixed rotor has a joint too, which is stuck at zero,
/// so that no law has to tell the two apart.
/// </summary>
internal sealed class Joint
{
    private double driveIntegral;
    private bool driveHasFeedback;

    private Joint(IReadOnlyList<Arm> all, int[] carried, (double Min, double Max) travel)
    {
        Arms = [.. carried.Select(index => new ArmChannel(all[index], index, this))];
        Unit = all[carried[0]].Unit with { MinTiltRad = travel.Min, MaxTiltRad = travel.Max };
        IsStuck = IsFixed = all[carried[0]].IsFixed;
    }

    public ArmChannel[] Arms { get; }

    /// <summary>Only its servo's part counts.</summary>
    public UnitModel Unit { get; }

    public bool IsFixed { get; }

    public bool IsStuck { get; private set; }

    public double? DriveRate { get; private set; }

    /// <summary>Its tilt is not the allocation's to choose.</summary>
    public bool IsPinned => IsStuck || DriveRate is not null;

    public double Tilt { get; private set; }

    /// <summary>What <see cref="Postures.IPosture"/> last found for it.</summary>
    public double BestTilt { get; set; }

    /// <summary>The tilt rate to ask of the nullspace: the drive's rate plus its integral action, or zero.</summary>
    public double TiltGoal { get; private set; }

    public RateBounds TiltBounds { get; set; } = RateBounds.None;

    public double TiltCommand { get; private set; }

    /// <summary>The joints of an airframe, in the order of their first arms.</summary>
    public static Joint[] AllOf(IReadOnlyList<Arm> arms, ArmLayout layout)
    {
        IEnumerable<Joint> servos = layout.Servos.Select(servo => new Joint(arms, servo, layout.Travel(servo)));
        IEnumerable<Joint> mounts = Enumerable.Range(0, arms.Count).Where(i => arms[i].IsFixed).Select(i => new Joint(arms, [i], (0, 0)));
        return [.. servos.Concat(mounts).OrderBy(joint => joint.Arms[0].Index)];
    }

    /// <summary>The arms of all these joints, in the order of the caller's spans.</summary>
    public static ArmChannel[] ArmsOf(Joint[] joints) => [.. joints.SelectMany(joint => joint.Arms).OrderBy(arm => arm.Index)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CountRunning()
    {
        int count = 0;
        foreach (ArmChannel arm in Arms)
        {
            count += arm.IsRotorOff ? 0 : 1;
        }

        return count;
    }

    public void ReadFaults() => IsStuck = IsFixed || Array.Exists(Arms, static arm => (arm.Faults & ArmFaults.ServoStuck) != 0);

    public void Drive(double? rate)
    {
        Require.That(rate is null || !IsFixed, "A fixed rotor has no servo to drive. Choose an arm that tilts.");
        if (rate is null || DriveRate is null)
        {
            (driveIntegral, driveHasFeedback, TiltGoal) = (0, false, 0);
        }

        DriveRate = rate;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Feed(double tilt, AllocatorOptions options)
    {
        if (DriveRate is double rate)
        {
            Integrate(rate, tilt - Tilt, options);
        }

        Tilt = IsFixed ? 0 : tilt;
    }

    /// <summary>Sets the answer, which no method may take past the travel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Command(double tilt) => TiltCommand = Limit.Cut(IsStuck ? Tilt : tilt, Unit.MinTiltRad, Unit.MaxTiltRad);

    // The integral of the rate error is the angle asked for less the angle turned, so no noisy derivative is needed.
    private void Integrate(double rate, double turned, AllocatorOptions options)
    {
        double limit = Unit.ServoRateLimitRadPerS;
        driveIntegral += driveHasFeedback ? options.DriveIntegralGainPerS * ((rate * options.PeriodS) - turned) : 0;
        bool atEndOfTravel = TiltGoal > 0 ? TiltCommand >= Unit.MaxTiltRad : TiltCommand <= Unit.MinTiltRad;
        driveIntegral = atEndOfTravel ? 0 : Limit.Cut(driveIntegral, -limit, limit);
        TiltGoal = Limit.Cut(rate + driveIntegral, -limit, limit);
        driveHasFeedback = true;
    }
}
