namespace HilBench.Flight;

/// <summary>A battery during a flight. Each tick's voltage follows from the load of the tick before.</summary>
internal sealed class PlantBattery(BatteryPack pack, double startPowerW, double period)
{
    // The ESCs' capacitors and the cells' own lag smooth the sag.
    private const double SagLagS = 0.02;

    private readonly double sagShare = 1 - Math.Exp(-period / SagLagS);

    public double Charge { get; private set; } = pack.Charge;

    public double VoltageV { get; private set; } = pack.VoltageV(pack.Charge, startPowerW);

    /// <summary>Where the voltage would settle at the rotors' present speeds. A top speed is a steady state, so this one sets it.</summary>
    public double SteadyVoltageV { get; private set; } = pack.VoltageV(pack.Charge, startPowerW);

    /// <param name="powerW">What the rotors drew in this tick.</param>
    /// <param name="steadyPowerW">The part of it that their drag took.</param>
    public void Draw(double powerW, double steadyPowerW)
    {
        Charge = Math.Min(1, Charge - (powerW / VoltageV * period / pack.CapacityC));
        VoltageV += sagShare * (pack.VoltageV(Charge, powerW) - VoltageV);
        SteadyVoltageV = pack.VoltageV(Charge, steadyPowerW);
    }
}
