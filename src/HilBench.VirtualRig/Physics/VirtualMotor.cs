using HilBench.VirtualRig.Habits;

namespace HilBench.VirtualRig.Physics;

/// <summary>
/// A battery, an ESC, a brushless motor and a propeller. The motor is a DC machine: i = (duty·V − ω/Kv) / R gives the
/// torque i/Kv, and J·ω̇ = torque − friction − d·ω². Efficiency is no parameter: it falls out of the losses.
/// </summary>
internal sealed class VirtualMotor(UnitTruth truth, VirtualHeat heat)
{
    // The enamel has burnt long before the resistance has doubled.
    private const double MostWarmth = 1;

    // Copper gains 0.39 % of resistance for each kelvin, and the magnets lose about 0.1 % of their flux.
    private const double FluxLossPerResistanceGain = 0.1 / 0.39;

    // The ESC's capacitors smooth what the other motors on its battery draw.
    private const double CapacitorLagS = 0.004;

    private readonly VirtualEsc esc = new(truth);
    private readonly double hoverWindingA = (truth.HoverTorqueNm + truth.FrictionNm(truth.HoverSpeedRadPerS)) * truth.SpeedConstant;
    private double warmth = truth.Rotor.Warmth;
    private double othersA;

    /// <summary>The duty that the ESC is asked for, 0 to 1.</summary>
    public double Throttle { get; set; }

    /// <summary>False while a power relay is open. The supply's own voltage can still be measured.</summary>
    public bool Powered { get; set; } = true;

    /// <summary>The ESC has power, and is asked to turn the motor.</summary>
    public bool IsDriven => Powered && Throttle >= VirtualEsc.LeastDuty;

    /// <inheritdoc cref="VirtualEsc.IsSwitching"/>
    public bool IsSwitching => esc.IsSwitching;

    /// <summary>The pitch of the tone that the ESC sounds through the windings. Zero for none.</summary>
    public double ToneHz { get; set; }

    public bool Jammed { get; set; }

    /// <summary>The ESC has lost its commutation: current flows, and brakes the rotor.</summary>
    public bool OutOfSync { get; set; }

    public bool PropellerLost { get; set; }

    public bool Shorted { get; set; }

    /// <summary>The magnets drive a current round one shorted turn. At hover that takes as much torque as the propeller, all for heat.</summary>
    public bool HasShortedTurn { get; set; }

    /// <summary>What the windings, the iron and the bearings turn into heat.</summary>
    public double LossW { get; private set; }

    public double ShortedTurnW { get; private set; }

    /// <summary>Multiplies the battery's voltage.</summary>
    public double SupplyScale
    {
        get => Battery.Scale;
        set => Battery.Scale = value;
    }

    /// <summary>Its own, unless a twin wires several motors to one.</summary>
    public VirtualBattery Battery { get; set; } = new(truth);

    /// <summary>The ESC's firmware.</summary>
    public EscHabits Esc => truth.Esc;

    public double SpeedRadPerS { get; private set; }

    public double WindingCurrentA { get; private set; }

    public double SupplyCurrentA { get; private set; }

    public double SupplyV => OpenCircuitV - (Battery.Ohms * SupplyCurrentA);

    public double ThrustN => PropellerLost ? 0 : truth.ThrustAt(SpeedRadPerS) * (truth.Reversed ? -0.55 : 1);

    /// <summary>What the mount feels: J·ω̇ + d·ω². Bearing friction acts between rotor and stator, so it does not show.</summary>
    /// <remarks>Its drag is that of the step's start, so the torque cell lags the thrust cell by 1 ms. Fits do not know that.</remarks>
    public double ReactionTorqueNm { get; private set; }

    // As this motor sees it: after the sag that the others cause.
    private double OpenCircuitV => Battery.OpenCircuitV - (Battery.Ohms * othersA);

    public void Step()
    {
        const double dt = VirtualUnit.StepS;
        double speed = SpeedRadPerS, volts = SupplyV;
        double gain = Math.Min(MostWarmth, warmth + (VirtualHeat.CopperPerKelvin * heat.FaultRiseK));
        double ohms = truth.WindingOhms * (1 + gain);
        double speedConstant = truth.SpeedConstant / (1 - (FluxLossPerResistanceGain * gain));
        double emf = OutOfSync ? 0 : speed / speedConstant;

        WindingCurrentA = esc.Step(Throttle, Powered, new MotorCircuit(speed, emf, ohms, volts, OpenCircuitV, Battery.Ohms));
        double watts = (WindingCurrentA * (emf + (WindingCurrentA * ohms))) + truth.IdlePowerW;
        SupplyCurrentA = !Powered ? 0 : (watts / volts) + (Shorted ? 2 * truth.EscCurrentLimitA : 0);
        Battery.Drain(SupplyCurrentA);
        othersA += (Battery.DrawnByOthersA(this) - othersA) * (dt / CapacitorLagS);
        Heat();

        double inertia = truth.InertiaKgM2 * (PropellerLost ? 0.2 : 1);
        double dragNm = PropellerLost ? 0 : truth.DragAt(speed);
        double motorNm = WindingCurrentA / speedConstant * (OutOfSync ? -1 : 1);
        double shortedTurnNm = HasShortedTurn ? truth.HoverTorqueNm * speed / truth.HoverSpeedRadPerS : 0;
        LossW = (WindingCurrentA * WindingCurrentA * ohms) + (truth.FrictionNm(speed) * speed);
        ShortedTurnW = shortedTurnNm * speed;
        SpeedRadPerS = Jammed ? 0 : Math.Max(0, speed + ((motorNm - truth.FrictionNm(speed) - dragNm - shortedTurnNm) / inertia * dt));
        ReactionTorqueNm = Jammed ? 0 : ((inertia * (SpeedRadPerS - speed) / dt) + dragNm) * (truth.Reversed ? -1 : 1);
    }

    private void Heat()
    {
        double load = WindingCurrentA / hoverWindingA;
        double settled = truth.Rotor.Warmth + (truth.Rotor.Heating * load * load);
        warmth += (settled - warmth) * (VirtualUnit.StepS / VirtualHeat.WindingLagS);
    }
}
