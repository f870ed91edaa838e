namespace HilBench.VirtualRig.Physics;

/// <summary>A battery that sags and drains. It is sized for the motors that it feeds.</summary>
/// <param name="truth">Of the first of them.</param>
/// <param name="shared">The motors, where there are several.</param>
internal sealed class VirtualBattery(UnitTruth truth, params VirtualMotor[] shared)
{
    // It loses 1 % of its voltage for each 30 s with every ESC at its current limit.
    private const double DrainPerLimitSecond = 0.01 / 30;

    private readonly double limitA = truth.EscCurrentLimitA * Math.Max(1, shared.Length);
    private double charge = 1;

    /// <summary>Multiplies its voltage.</summary>
    public double Scale { get; set; } = 1;

    public double Ohms => truth.BatteryOhms;

    public double OpenCircuitV => truth.BatteryV * charge * Scale;

    /// <summary>Wires these arms to one battery: that of the first.</summary>
    public static void Share(IReadOnlyList<VirtualUnit> units)
    {
        var battery = new VirtualBattery(units[0].Truth, [.. units.Select(unit => unit.Motor)]);
        foreach (VirtualUnit unit in units)
        {
            unit.Motor.Battery = battery;
        }
    }

    /// <summary>Each motor calls it once in each physics step.</summary>
    public void Drain(double amperes) => charge -= DrainPerLimitSecond * amperes / limitA * VirtualUnit.StepS;

    public double DrawnByOthersA(VirtualMotor own)
    {
        double amperes = 0;
        foreach (VirtualMotor motor in shared)
        {
            amperes += motor == own ? 0 : motor.SupplyCurrentA;
        }

        return amperes;
    }
}
