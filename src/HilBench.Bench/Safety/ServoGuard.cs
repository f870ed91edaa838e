using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>Trips when an arm stands still far from its command: it is jammed, its servo has shut down, or its sensor is loose.</summary>
internal sealed class ServoGuard(BenchArm arm) : IGuard
{
    private const double FarRad = 0.2;
    private const double StillRad = 0.03;
    private const long PatienceMicros = 500_000;

    private double restingAtRad;
    private long since;

    public Trip? Check(long nowMicros, bool started)
    {
        double error = arm.Command.TiltRad - arm.TiltRad;
        if (!started || Math.Abs(error) < FarRad || Math.Abs(arm.TiltRad - restingAtRad) > StillRad)
        {
            (restingAtRad, since) = (arm.TiltRad, nowMicros);
        }

        return nowMicros - since >= PatienceMicros
            ? new Trip(TripCause.ServoStuck,
                $"{arm.Spec.Name}: the arm does not follow its servo. Look for a snagged cable, and check the servo's power and angle sensor.")
            : null;
    }
}
