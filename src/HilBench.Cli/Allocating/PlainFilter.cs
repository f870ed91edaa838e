using HilBench.Allocation;
using HilBench.Flight;
using HilBench.Flight.Programs;

namespace HilBench.Cli.Allocating;

/// <summary>For lines that hold only a demand and the feedback. Each is one tick at the airframe's loop rate.</summary>
internal sealed class PlainFilter : IFilter
{
    private const string JerkKey = "jerk";

    private readonly Allocator allocator;
    private readonly Terminal terminal;
    private readonly bool takesJerk;
    private bool warned;

    public PlainFilter(Airframe airframe, AllocationMethod method, ArmFaults[] faults, Terminal terminal)
    {
        (allocator, takesJerk, this.terminal) = (airframe.CreateAllocator(method), method == AllocationMethod.Differential, terminal);
        foreach ((int arm, ArmFaults broken) in faults.Index())
        {
            allocator.SetFaults(arm, broken);
        }
    }

    public void Step(InputLine line, ControlOutput output)
    {
        bool hasJerk = takesJerk && line.Has(JerkKey);
        Wrench order = line.Wrench(hasJerk ? JerkKey : TickLine.WrenchKey);
        double[] tilt = line.Numbers(TickLine.TiltKey, output.TiltRad.Length), speed = line.Numbers(TickLine.SpeedKey, output.TiltRad.Length);
        if (hasJerk)
        {
            allocator.StepJerk(order, tilt, speed, output.TiltRad, output.SpeedRadPerS);
        }
        else
        {
            allocator.Step(order, tilt, speed, output.TiltRad, output.SpeedRadPerS);
        }

        output.Unmet = allocator.Unmet;
        if (takesJerk && !hasJerk && !warned)
        {
            terminal.Warn("da takes the \"jerk\" of a controller that reads an IMU. A line without that key is allocated as ada does.");
            warned = true;
        }
    }
}
