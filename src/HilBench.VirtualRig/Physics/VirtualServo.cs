namespace HilBench.VirtualRig.Physics;

/// <summary>A position servo with dead time, limits on rate and acceleration, and play between its gears and the arm.</summary>
internal sealed class VirtualServo(UnitTruth truth)
{
    private readonly DelayLine delay = new(truth.ServoDelayS);
    private double gearRad;
    private double heardRad;
    private double untilFrameS;

    public double GoalRad { get; set; }

    public bool Jammed { get; set; }

    /// <summary>The arm's angle.</summary>
    public double AngleRad { get; private set; }

    public double RateRadPerS { get; private set; }

    public void Step()
    {
        const double dt = VirtualUnit.StepS;
        double error = delay.Shift(Heard() * truth.Servo.Travel) - gearRad;
        error = Math.Abs(error) > truth.Servo.DeadbandRad / 2 ? error : 0;
        double wanted = Math.Clamp(truth.ServoGainPerS * error, -truth.ServoRateRadPerS, truth.ServoRateRadPerS);
        double change = truth.ServoAccelerationRadPerS2 * dt, play = truth.ServoBacklashRad / 2;
        RateRadPerS = Jammed ? 0 : RateRadPerS + Math.Clamp(wanted - RateRadPerS, -change, change);
        gearRad += RateRadPerS * dt;
        AngleRad = Math.Clamp(AngleRad, gearRad - play, gearRad + play);
    }

    private double Heard()
    {
        untilFrameS -= VirtualUnit.StepS;
        if (untilFrameS <= 0)
        {
            heardRad = GoalRad;
            untilFrameS = truth.Servo.FrameRateHz > 0 ? untilFrameS + (1 / truth.Servo.FrameRateHz) : 0;
        }

        return heardRad;
    }
}
