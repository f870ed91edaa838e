using HilBench.Allocation.Postures;

namespace HilBench.Allocation.Laws;

/// <summary><c>ga</c>: commands the geometric solution as if the actuators reached it at once.</summary>
internal sealed class GeometricLaw(Joint[] joints, IPosture posture) : ILaw
{
    public Wrench Step(in Wrench demand)
    {
        posture.Solve(demand);
        Wrench unmet = demand;
        foreach (Joint joint in joints)
        {
            joint.Command(joint.BestTilt + (joint.TiltGoal / joint.Unit.ServoGainPerS));
            foreach (ArmChannel arm in joint.Arms)
            {
                arm.Command(arm.BestSpeed);
                unmet -= arm.SpeedCommand * arm.SpeedCommand * arm.Effect.At(joint.TiltCommand);
            }
        }

        return unmet;
    }
}
