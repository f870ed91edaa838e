using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>What an arm can run out of.</summary>
internal enum ArmLimit
{
    /// <summary>The rotor is at its top speed.</summary>
    Thrust,

    /// <summary>The rotor speeds up as fast as its current, its ESC or the allocator's curves allow.</summary>
    Current,

    /// <summary>The rotor slows as fast as it can.</summary>
    Braking,
    ServoRate,
    ServoTravel,
}

/// <summary>Sees, tick by tick, which arms are at which limits.</summary>
internal sealed class LimitWatch
{
    public static readonly ArmLimit[] Limits = Enum.GetValues<ArmLimit>();

    // An actuator nears a limit without end, or in noise. These shares of it count as reaching it.
    private const double SpeedShare = 0.97, RateShare = 0.9;
    private const double TravelLeewayRad = 0.01;

    private readonly Aircraft aircraft;
    private readonly double[] allowedSpeed, currentLimitedSpeed;
    private readonly (double Min, double Max)[] allowedTilt;
    private readonly int[] reached;

    public LimitWatch(Airframe believed, Aircraft aircraft)
    {
        this.aircraft = aircraft;
        allowedSpeed = [.. believed.Arms.Select(arm => Math.Min(arm.Unit.MaxSpeedRadPerS, arm.Unit.Curves.MaxSpeed))];
        currentLimitedSpeed = [.. aircraft.Arms.Select(arm => arm.Unit.CurrentLimitedSpeedAt(arm.Unit.VoltageV))];
        allowedTilt = [.. believed.Arms.Zip(aircraft.Arms, (arm, real) => (
            Math.Max(arm.Unit.MinTiltRad, (real.Servo?.Unit ?? real.Unit).MinTiltRad),
            Math.Min(arm.Unit.MaxTiltRad, (real.Servo?.Unit ?? real.Unit).MaxTiltRad)))];
        reached = new int[aircraft.Arms.Length];
    }

    /// <summary>An arm is at the end of its speed or its travel, so that asking for more is of no use.</summary>
    public bool IsSaturated { get; private set; }

    /// <summary>Whether any arm is at any limit.</summary>
    public bool IsAnyReached { get; private set; }

    public bool IsAt(int arm, ArmLimit limit) => (reached[arm] & Bit(limit)) != 0;

    /// <summary>Looks at the tick that was just flown. A rotor that is lost, ordered to stop or on the ground lacks nothing.</summary>
    public void Observe(ControlOutput output, ReadOnlySpan<ArmOrder> orders)
    {
        (IsSaturated, IsAnyReached) = (false, false);
        for (int i = 0; i < reached.Length; i++)
        {
            PlantArm arm = aircraft.Arms[i];
            bool isIdle = arm.IsLost || orders[i].StopRotor || aircraft.IsOnGround;
            reached[i] = (isIdle ? 0 : OfRotor(i, arm, output)) | (arm.Servo is { IsStuck: false } servo ? OfServo(i, servo, output) : 0);
            IsAnyReached |= reached[i] != 0;
        }
    }

    private static int Bit(ArmLimit limit) => 1 << (int)limit;

    private int OfRotor(int index, PlantArm arm, ControlOutput output)
    {
        double top = Math.Min(allowedSpeed[index], arm.TopSpeed);
        if (arm.Speed >= SpeedShare * Math.Min(top, currentLimitedSpeed[index]))
        {
            IsSaturated = true;
            return Bit(currentLimitedSpeed[index] < top ? ArmLimit.Current : ArmLimit.Thrust);
        }

        RateBounds bounds = output.AccelerationBounds[index];
        double upper = Math.Min(arm.Reachable.Max, bounds.Max), lower = Math.Max(arm.Reachable.Min, bounds.Min);
        double asked = output.SpeedRadPerS[index];
        return asked > arm.Speed && arm.Acceleration >= RateShare * upper ? Bit(ArmLimit.Current)
            : asked < arm.Speed && arm.Acceleration <= RateShare * lower ? Bit(ArmLimit.Braking)
            : 0;
    }

    private int OfServo(int index, PlantServo servo, ControlOutput output)
    {
        double asked = output.TiltRad[servo.FirstArm];
        bool isAtStop = asked <= allowedTilt[index].Min + TravelLeewayRad || asked >= allowedTilt[index].Max - TravelLeewayRad;
        bool isAtTopRate = Math.Abs(servo.RateRadPerS) >= RateShare * servo.Unit.ServoRateLimitRadPerS;
        IsSaturated |= isAtStop;
        return (isAtStop ? Bit(ArmLimit.ServoTravel) : 0) | (isAtTopRate ? Bit(ArmLimit.ServoRate) : 0);
    }
}
