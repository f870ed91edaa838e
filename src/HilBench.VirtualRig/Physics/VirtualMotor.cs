namespace HilBench.VirtualRig.Physics;

/// <summary>
/// A battery, an ESC, a brushless motor and a propeller. The motor is a DC machine: i = (duty·V − ω/Kv) / R gives the
/// torque i/Kv, and J·ω̇ = torque − friction − d·ω². Efficiency is no parameter: it falls out of the losses.
/// </summary>
internal sealed class VirtualMotor(UnitTruth truth)
{
    // Below this an ESC lets the motor coast.
    private const double DeadBand = 0.03;

    // The battery loses 1 % of its voltage for each 30 s at the ESC's current limit.
    private const double DrainPerLimitSecond = 0.01 / 30;

    private readonly DelayLine delay = new(truth.EscDelayS);
    private double duty;
    private double charge = 1;

    /// <summary>The duty that the ESC is asked for, 0 to 1.</summary>
    public double Throttle { get; set; }

    /// <summary>False while a power relay is open. The supply's own voltage can still be measured.</summary>
    public bool Powered { get; set; } = true;

    /// <summary>The ESC has power, and is asked to turn the motor.</summary>
    public bool IsDriven => Powered && Throttle >= DeadBand;

    public bool Jammed { get; set; }

    /// <summary>The ESC has lost its commutation: current flows, and brakes the rotor.</summary>
    public bool OutOfSync { get; set; }

    public bool PropellerLost { get; set; }

    public bool Shorted { get; set; }

    /// <summary>Multiplies the battery's voltage.</summary>
    public double SupplyScale { get; set; } = 1;

    public double SpeedRadPerS { get; private set; }

    public double WindingCurrentA { get; private set; }

    public double SupplyCurrentA { get; private set; }

    public double SupplyV => (truth.BatteryV * charge * SupplyScale) - (truth.BatteryOhms * SupplyCurrentA);

    public double ThrustN => PropellerLost ? 0 : truth.ThrustCoefficient * SpeedRadPerS * SpeedRadPerS * (truth.Reversed ? -0.55 : 1);

    /// <summary>What the mount feels: J·ω̇ + d·ω². Bearing friction acts between rotor and stator, so it does not show.</summary>
    /// <remarks>Its drag is that of the step's start, so the torque cell lags the thrust cell by 1 ms. Fits do not know that.</remarks>
    public double ReactionTorqueNm { get; private set; }

    public void Step()
    {
        const double dt = VirtualUnit.StepS;
        double asked = delay.Shift(Throttle), speed = SpeedRadPerS, volts = SupplyV;
        double emf = OutOfSync ? 0 : speed / truth.SpeedConstant;
        bool driven = Powered && asked >= DeadBand;

        // A coasting motor is picked up at the duty that matches its speed.
        duty = driven ? duty + Math.Clamp(Math.Min(asked, 1) - duty, -dt / truth.EscSlewS, dt / truth.EscSlewS) : Math.Min(1, emf / volts);
        WindingCurrentA = driven ? Limited(((duty * volts) - emf) / truth.WindingOhms, emf, volts) : 0;
        double watts = (WindingCurrentA * (emf + (WindingCurrentA * truth.WindingOhms))) + truth.IdlePowerW;
        SupplyCurrentA = !Powered ? 0 : (watts / volts) + (Shorted ? 2 * truth.EscCurrentLimitA : 0);
        charge -= DrainPerLimitSecond * SupplyCurrentA / truth.EscCurrentLimitA * dt;

        double inertia = truth.InertiaKgM2 * (PropellerLost ? 0.2 : 1);
        double dragNm = PropellerLost ? 0 : truth.DragCoefficient * speed * speed;
        double motorNm = WindingCurrentA / truth.SpeedConstant * (OutOfSync ? -1 : 1);
        SpeedRadPerS = Jammed ? 0 : Math.Max(0, speed + ((motorNm - truth.FrictionNm(speed) - dragNm) / inertia * dt));
        ReactionTorqueNm = Jammed ? 0 : ((inertia * (SpeedRadPerS - speed) / dt) + dragNm) * (truth.Reversed ? -1 : 1);
    }

    private double Limited(double amperes, double emf, double volts)
    {
        // The winding current at which the supply gives its limit: i·(emf + i·R) = V·I.
        double ohms = truth.WindingOhms, limit = truth.EscCurrentLimitA;
        double atSupplyLimit = (Math.Sqrt((emf * emf) + (4 * ohms * Math.Max(0, volts) * limit)) - emf) / (2 * ohms);
        return Math.Clamp(amperes, -1.2 * limit, Math.Min(1.5 * limit, atSupplyLimit));
    }
}
