using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>Breaks the aircraft when each failure is due, and lets the controller know once it would have been detected.</summary>
internal sealed class Breakages(FlightSetup setup, Aircraft aircraft)
{
    private readonly Failure[] planned = [.. setup.Failures.OrderBy(failure => failure.TimeS)];
    private int happened, detected;

    /// <summary>For each arm, what is broken.</summary>
    public ArmFaults[] Actual { get; } = new ArmFaults[aircraft.Arms.Length];

    /// <summary>For each arm, what the controller has been told.</summary>
    public ArmFaults[] Known { get; } = new ArmFaults[aircraft.Arms.Length];

    public IReadOnlyList<Failure> Happened => planned[..happened];

    public void Break(int arm, ArmFaults faults)
    {
        Actual[arm] |= faults;
        aircraft.Break(arm, faults);
    }

    public void AdvanceTo(double time)
    {
        for (; happened < planned.Length && planned[happened].TimeS <= time; happened++)
        {
            Break(planned[happened].Arm, planned[happened].Kind);
        }

        for (; detected < happened && planned[detected].TimeS + setup.Airframe.Conditions.FaultDelayS <= time; detected++)
        {
            Known[planned[detected].Arm] |= planned[detected].Kind;
        }
    }
}
