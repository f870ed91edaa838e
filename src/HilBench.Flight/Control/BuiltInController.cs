using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>Hands the pose controller's demand to one of our allocators, with the faults and the task's orders.</summary>
internal sealed class BuiltInController(Airframe airframe, AllocationMethod method) : IFlightController
{
    private readonly Allocator allocator = airframe.CreateAllocator(method);
    private readonly JerkController? jerkController = method == AllocationMethod.Differential ? new JerkController(airframe) : null;
    private readonly ArmFaults[] faults = new ArmFaults[airframe.Arms.Count];
    private readonly ArmOrder[] orders = new ArmOrder[airframe.Arms.Count];

    public void Step(in ControlInput input, ControlOutput output)
    {
        for (int arm = 0; arm < orders.Length; arm++)
        {
            if (input.Faults[arm] != faults[arm] || input.Orders[arm] != orders[arm])
            {
                Tell(arm, input.Faults[arm], input.Orders[arm]);
            }
        }

        if (jerkController is null)
        {
            allocator.Step(input.Demand, input.TiltRad, input.SpeedRadPerS, output.TiltRad, output.SpeedRadPerS);
        }
        else
        {
            Wrench jerk = jerkController.Jerk(input.Demand, input.AccelerometerMPerS2, input.Estimate.AngularVelocityRadPerS);
            if (!Usable.Is(jerk))
            {
                output.Failure = "the jerk demand was not a usable number";
                return;
            }

            allocator.StepJerk(jerk, input.TiltRad, input.SpeedRadPerS, output.TiltRad, output.SpeedRadPerS);
        }

        output.Unmet = allocator.Unmet;
        for (int arm = 0; arm < orders.Length; arm++)
        {
            (output.TiltRateBounds[arm], output.AccelerationBounds[arm]) = (allocator.TiltRateBounds(arm), allocator.AccelerationBounds(arm));
        }
    }

    private void Tell(int arm, ArmFaults broken, ArmOrder order)
    {
        (faults[arm], orders[arm]) = (broken, order);
        allocator.SetFaults(arm, broken);
        if (order.StopRotor)
        {
            allocator.StopRotor(arm);
        }
        else
        {
            allocator.StartRotor(arm);
        }

        if (order.TiltRateRadPerS is double rate)
        {
            allocator.DriveTilt(arm, rate);
        }
        else
        {
            allocator.ReleaseTilt(arm);
        }
    }
}
