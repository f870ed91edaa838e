namespace HilBench.Bench.ClosedLoop;

/// <summary>Where a rig's arm is brought before the airframe is released.</summary>
/// <param name="TestSpeedRadPerS">At this speed its lag and its force are measured first.</param>
/// <param name="SpeedRadPerS">At the release.</param>
/// <param name="TiltRad">At the release.</param>
/// <param name="IsOnGround">The airframe starts on the ground, so the rotor idles.</param>
internal readonly record struct ArmStart(double TestSpeedRadPerS, double SpeedRadPerS, double TiltRad, bool IsOnGround)
{
    private const double SpeedTolerance = 0.02;
    private const double TiltToleranceRad = 0.1;

    // A slow rotor's tolerance is that of one at this share of the rig's speed limit.
    private const double LeastShareOfLimit = 0.5;

    // A rotor that idles in the trim is tested at this share of the hover speed.
    private const double LeastTestShare = 0.7;

    // A rotor without a brake takes long to reach its idle, and lifts nothing well before that.
    private const double IdleMargin = 1.15;
    private const double GroundShareOfHover = 0.35;

    /// <summary>A sensorless ESC stutters when it starts a rotor, so one that starts on the ground never goes under its idle.</summary>
    public double LeastSpeedRadPerS => IsOnGround ? SpeedRadPerS : 0;

    public static ArmStart InTrim(double hoverRadPerS, double speedRadPerS, double tiltRad) =>
        new(Math.Max(speedRadPerS, LeastTestShare * hoverRadPerS), speedRadPerS, tiltRad, IsOnGround: false);

    public static ArmStart OnGround(double hoverRadPerS, double idleRadPerS) => new(hoverRadPerS, idleRadPerS, 0, IsOnGround: true);

    public bool IsReached(double speedRadPerS, double tiltRad, double speedLimitRadPerS)
    {
        bool isAtSpeed = IsOnGround
            ? speedRadPerS < Math.Max(IdleMargin * SpeedRadPerS, GroundShareOfHover * TestSpeedRadPerS)
            : Math.Abs(speedRadPerS - SpeedRadPerS) < SpeedTolerance * Math.Max(SpeedRadPerS, LeastShareOfLimit * speedLimitRadPerS);
        return isAtSpeed && Math.Abs(tiltRad - TiltRad) < TiltToleranceRad;
    }
}
