using HilBench.Allocation;
using HilBench.Allocation.Geometry;
using HilBench.Files;

namespace HilBench.Flight;

/// <summary>Says before a flight why it cannot be flown.</summary>
internal static class Flyability
{
    /// <summary>Checks the weight, the method, the trajectory and the failures. Call it on the airframe as it is calibrated.</summary>
    /// <exception cref="InputException">One of them rules the flight out.</exception>
    public static void RequireFlyable(this FlightSetup setup)
    {
        setup.Airframe.RequireLift();
        setup.RequireSuited(setup.Airframe.Layout());
    }

    /// <inheritdoc cref="RequireFlyable" path="/exception"/>
    public static void RequireSuited(this FlightSetup setup, ArmLayout layout)
    {
        string? why = WhyNot(layout, setup.Method) ?? WhyNot(layout, setup.Trajectory)
            ?? setup.Failures.Select(failure => WhyNot(setup, failure)).FirstOrDefault(reason => reason is not null);
        if (why is not null)
        {
            throw new InputException(setup.Airframe.Name, why);
        }
    }

    /// <summary>Null where the method can serve these arms.</summary>
    public static string? WhyNot(this ArmLayout layout, FlightMethod method) =>
        method is BuiltInMethod builtIn && !layout.IsServedBy(builtIn.Allocation)
            ? $"{method.Name()} needs rotors that can push the body sideways, and these cannot. Use bda or ga."
            : null;

    /// <summary>Null where these arms can follow the trajectory.</summary>
    public static string? WhyNot(this ArmLayout layout, Trajectory trajectory) =>
        trajectory.NeedsSidewaysPush && !layout.CanPushSideways
            ? $"{trajectory.Name} needs rotors that can push the body sideways, and these cannot. "
                + "Fly hover, move, takeoff, figure8, yaw:T or a path of your own."
            : trajectory.ScrewArm is int arm && layout.FirstOnServo(arm) is null
                ? $"{trajectory.Name} turns arm {arm}, which has no servo. Put an arm that tilts in its place."
                : null;

    private static string? WhyNot(FlightSetup setup, Failure failure) =>
        failure.Arm < 0 || failure.Arm >= setup.Airframe.Arms.Count
            ? $"it has no arm {failure.Arm} to break. Use a number from 0 to {setup.Airframe.Arms.Count - 1}."
            : failure.Kind == ArmFaults.ServoStuck && setup.Airframe.Arms[failure.Arm].IsFixed
                ? $"arm {failure.Arm} has no servo to jam. Choose an arm that tilts."
                : failure.TimeS >= setup.Trajectory.DurationS
                    ? $"{setup.Trajectory.Name} ends at {setup.Trajectory.DurationS:0.##} s, before the failure at {failure.TimeS:0.##} s. "
                        + "Give an earlier time."
                    : null;
}
