namespace HilBench.VirtualRig.Physics;

/// <summary>The power stage of an ESC: from the duty that it is asked for to the current in the windings.</summary>
internal sealed class VirtualEsc(UnitTruth truth)
{
    /// <summary>Below this duty it lets the motor coast.</summary>
    public const double LeastDuty = 0.03;

    /// <summary>The most that it gives once it is hot.</summary>
    public const double DeratedDuty = 0.7;

    // From this share of the hover speed on, it finds a turning rotor's back-EMF at once.
    private const double CatchShareOfHover = 0.2;
    private const double KickDuty = 0.06;
    private const double KickPeriodS = 0.09;
    private const double KickS = 0.025;
    private const double WindingLimitShare = 1.5;
    private const double BrakingLimitShare = 1.2;

    private readonly DelayLine delay = new(truth.EscDelayS);
    private double duty;
    private double stutterLeftS;
    private double drivenS;

    /// <summary>It is switching the windings.</summary>
    public bool IsSwitching { get; private set; }

    /// <summary>Call it once each physics step. It returns the winding current.</summary>
    /// <param name="asked">The duty, 0 to 1.</param>
    /// <param name="powered">Whether it has a supply.</param>
    /// <param name="motor">The state of what it drives.</param>
    public double Step(double asked, bool powered, in MotorCircuit motor)
    {
        const double dt = VirtualUnit.StepS;
        asked = delay.Shift(asked);
        IsSwitching = powered && asked >= LeastDuty;
        if (!IsSwitching)
        {
            // A coasting motor is picked up at the duty that matches its speed.
            duty = Math.Min(1, motor.BackEmfV / motor.SupplyV);
            stutterLeftS = motor.SpeedRadPerS < CatchShareOfHover * truth.HoverSpeedRadPerS ? truth.Esc.StutterS : 0;
            return 0;
        }

        drivenS += dt;
        stutterLeftS -= dt;
        double wanted = Math.Min(asked, drivenS > truth.Esc.DeratesAfterS ? DeratedDuty : 1);
        if (stutterLeftS > 0)
        {
            wanted = stutterLeftS % KickPeriodS < KickS ? KickDuty : 0;
        }

        duty += Math.Clamp(wanted - duty, -dt / truth.EscSlewS, dt / truth.EscSlewS);
        double amperes = truth.Esc.LimitsCurrent ? Limited(motor) : Unlimited(motor);
        return truth.Esc.Brakes ? amperes : Math.Max(0, amperes);
    }

    // The battery's resistance, seen through the duty, is in series with the winding's.
    private double Unlimited(in MotorCircuit motor) =>
        ((duty * motor.OpenCircuitV) - motor.BackEmfV) / (motor.WindingOhms + (duty * duty * motor.BatteryOhms));

    private double Limited(in MotorCircuit motor)
    {
        // The winding current at which the supply gives its limit: i·(emf + i·R) = V·I.
        double ohms = motor.WindingOhms, emf = motor.BackEmfV, limit = truth.EscCurrentLimitA;
        double atSupplyLimit = (Math.Sqrt((emf * emf) + (4 * ohms * Math.Max(0, motor.SupplyV) * limit)) - emf) / (2 * ohms);
        double amperes = ((duty * motor.SupplyV) - emf) / ohms;
        return Math.Clamp(amperes, -BrakingLimitShare * limit, Math.Min(WindingLimitShare * limit, atSupplyLimit));
    }
}

/// <summary>What an ESC sees of its motor and its battery in one step.</summary>
internal readonly record struct MotorCircuit(
    double SpeedRadPerS, double BackEmfV, double WindingOhms, double SupplyV, double OpenCircuitV, double BatteryOhms);
