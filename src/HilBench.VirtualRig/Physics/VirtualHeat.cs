namespace HilBench.VirtualRig.Physics;

/// <summary>
/// The temperatures of one arm, in kelvin. Each part is one mass that its losses heat and the air cools: τ·Ṫ = θ·P − (T − air).
/// Its θ, in kelvin for each watt, is what gives a usual rise at the unit's own size.
/// </summary>
internal sealed class VirtualHeat
{
    /// <summary>Copper gains this share of its resistance for each kelvin.</summary>
    public const double CopperPerKelvin = 0.0039;

    public const double WindingLagS = 40;

    // Where the unit does not give motor_heating. The resistance then stays as it is.
    private const double UsualHoverRiseK = 12;

    // The bell gets the stator's heat across the air gap, and the propeller cools it.
    private const double BellShare = 0.85;
    private const double BellLagS = 6;

    // A shorted turn's heat arises deep in the winding, and leaves it this many times more slowly.
    private const double TrappedHeat = 5;

    private const double EscIdleRiseK = 6;
    private const double EscRiseAtLimitK = 45;
    private const double EscLagS = 25;

    private const double ServoIdleRiseK = 8;
    private const double ServoFullRateRiseK = 30;
    private const double ServoStalledRiseK = 200;
    private const double ServoLagS = 120;

    // A jammed servo pushes with its whole current from this error on.
    private const double ServoStallRad = 0.1;

    private readonly UnitTruth truth;
    private readonly double airK;
    private readonly double startRiseK;
    private readonly double kelvinPerWatt;
    private double windingRiseK;
    private double bellRiseK;
    private double escRiseK = EscIdleRiseK;
    private double servoRiseK = ServoIdleRiseK;

    public VirtualHeat(UnitTruth truth)
    {
        (this.truth, airK) = (truth, truth.Rotor.AirTemperatureK);
        double hover = truth.HoverSpeedRadPerS, frictionNm = truth.FrictionNm(hover) - truth.BearingTorqueNm;
        double amperes = (truth.HoverTorqueNm + frictionNm) * truth.SpeedConstant;
        double hoverRiseK = truth.Rotor.Heating > 0 ? truth.Rotor.Heating / CopperPerKelvin : UsualHoverRiseK;
        kelvinPerWatt = hoverRiseK / ((amperes * amperes * truth.WindingOhms) + (frictionNm * hover));
        startRiseK = truth.Rotor.Warmth / CopperPerKelvin;
        bellRiseK = BellShare * startRiseK;
    }

    /// <summary>What a shorted turn has added to the winding's temperature.</summary>
    public double FaultRiseK { get; private set; }

    public double WindingK => airK + startRiseK + windingRiseK + FaultRiseK;

    public double BellK => airK + bellRiseK;

    public double EscK => airK + escRiseK;

    public double ServoK => airK + servoRiseK;

    public void Step(VirtualMotor motor, VirtualServo servo)
    {
        windingRiseK = Approach(windingRiseK, kelvinPerWatt * motor.LossW, WindingLagS);
        FaultRiseK = Approach(FaultRiseK, TrappedHeat * kelvinPerWatt * motor.ShortedTurnW, TrappedHeat * WindingLagS);
        bellRiseK = Approach(bellRiseK, BellShare * (WindingK - airK), BellLagS);

        double escLoad = motor.WindingCurrentA / truth.EscCurrentLimitA;
        escRiseK = Approach(escRiseK, motor.Powered ? EscIdleRiseK + (EscRiseAtLimitK * escLoad * escLoad) : 0, EscLagS);

        double pace = servo.RateRadPerS / truth.ServoRateRadPerS;
        double strain = servo.Jammed ? Math.Min(1, Math.Abs(servo.GoalRad - servo.AngleRad) / ServoStallRad) : 0;
        servoRiseK = Approach(servoRiseK, ServoIdleRiseK + (ServoFullRateRiseK * pace * pace) + (ServoStalledRiseK * strain * strain), ServoLagS);
    }

    private static double Approach(double now, double settled, double lagS) => now + ((settled - now) * (VirtualUnit.StepS / lagS));
}
