namespace HilBench.Allocation.Laws;

/// <summary><c>ga</c>: commands the geometric solution as if the actuators reached it at once.</summary>
internal sealed class GeometricLaw(ArmChannel[] arms) : ILaw
{
    private readonly LeastThrustPosture posture = new(arms);

    public Wrench Step(in Wrench demand)
    {
        Wrench multiplier = posture.Solve(demand), unmet = demand;
        foreach (ArmChannel arm in arms)
        {
            (double tilt, double speed) = LeastThrustPosture.Of(arm, multiplier);
            arm.Command(tilt + (arm.TiltGoal / arm.Unit.ServoGainPerS), speed);
            unmet -= arm.SpeedCommand * arm.SpeedCommand * arm.Effect.At(arm.TiltCommand);
        }

        return unmet;
    }
}
