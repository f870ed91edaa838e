namespace HilBench.Flight;

/// <summary>A battery during a flight. Each tick's voltage follows from the load of the tick before.</summary>
internal sealed class PlantBattery(BatteryPack pack, double startPowerW, double period)
{
    // The ESCs' capacitors and the cells' own lag smooth the sag. Without that, a rotor at its limit and the voltage would ring.
    private const double SagLagS = 0.02;

    private readonly double sagShare = 1 - Math.Exp(-period / SagLagS);

    public double Charge { get; private set; } = pack.Charge;

    public double VoltageV { get; private set; } = pack.VoltageV(pack.Charge, startPowerW);

    public void Draw(double powerW)
    {
        Charge = Math.Min(1, Charge - (powerW / VoltageV * period / pack.CapacityC));
        VoltageV += sagShare * (pack.VoltageV(Charge, powerW) - VoltageV);
    }
}
