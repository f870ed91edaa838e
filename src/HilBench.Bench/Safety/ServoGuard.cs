using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>Trips when an arm stands still far from its command: it is jammed, its servo has shut down, or its sensor is loose.</summary>
internal sealed class ServoGuard(BenchArm arm, Sensor tilt) : IGuard
{
    // More than a potentiometer's noise.
    private const double StillRad = 0.03;

    private readonly Persistence stuck = new(arm.Guards.ServoStuckMicros);
    private double standingAtRad;

    public Trip? Check(long nowMicros, bool started)
    {
        double command = arm.Command.TiltRad, angle = tilt.Median;
        bool isStill = Math.Abs(angle - standingAtRad) <= StillRad;
        bool isFar = Math.Abs(command - angle) >= arm.Guards.ServoErrorRad;
        bool isShortTravel = Math.Abs((angle / command) - 1) <= arm.Guards.ServoShortfall;
        bool isStuck = started && isStill && isFar && !isShortTravel;
        standingAtRad = isStuck ? standingAtRad : angle;

        return stuck.Confirms(nowMicros, isStuck)
            ? new Trip(TripCause.ServoStuck,
                $"{arm.Spec.Name}: the arm stands at {Channel.Tilt.Show(angle)}, and was sent to {Channel.Tilt.Show(command)}. {Mend(angle / command)}")
            : null;
    }

    private static string Mend(double travel) => travel < 0 && double.IsFinite(travel)
        ? "Look for a snagged cable, and check the servo's power. If it went the wrong way, swap the ends of servo_angle."
        : "Look for a snagged cable, and check the servo's power and angle sensor. If its travel is only short, correct servo_angle.";
}
