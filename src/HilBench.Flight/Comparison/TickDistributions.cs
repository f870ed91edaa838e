namespace HilBench.Flight.Comparison;

/// <summary>How the four errors and the rotors' speeds were spread over the ticks of one flight or of many.</summary>
internal sealed class TickDistributions(Airframe airframe)
{
    private const int SpeedBins = 1000;

    public Histogram PositionM { get; } = Histogram.Logarithmic();

    public Histogram LinearVelocityMPerS { get; } = Histogram.Logarithmic();

    public Histogram AttitudeRad { get; } = Histogram.Logarithmic();

    public Histogram AngularVelocityRadPerS { get; } = Histogram.Logarithmic();

    public Histogram SpeedRadPerS { get; } = Histogram.Linear(airframe.Arms.Max(arm => arm.Unit.MaxSpeedRadPerS), SpeedBins);

    public void Add(SimulatedFlight flight)
    {
        PositionM.Add(flight.Errors.PositionM);
        LinearVelocityMPerS.Add(flight.Errors.LinearVelocityMPerS);
        AttitudeRad.Add(flight.Errors.AttitudeRad);
        AngularVelocityRadPerS.Add(flight.Errors.AngularVelocityRadPerS);
        for (int arm = 0; arm < flight.ArmCount; arm++)
        {
            SpeedRadPerS.Add(flight.Arm(arm).SpeedRadPerS);
        }
    }

    public void Add(TickDistributions other)
    {
        PositionM.Add(other.PositionM);
        LinearVelocityMPerS.Add(other.LinearVelocityMPerS);
        AttitudeRad.Add(other.AttitudeRad);
        AngularVelocityRadPerS.Add(other.AngularVelocityRadPerS);
        SpeedRadPerS.Add(other.SpeedRadPerS);
    }
}
