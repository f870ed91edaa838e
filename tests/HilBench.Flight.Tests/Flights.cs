using HilBench.Allocation;
using HilBench.Flight.Comparison;

namespace HilBench.Flight.Tests;

internal static class Flights
{
    public static readonly string ReferencePath = Checkout.File("benches/airframes/reference-hexa.toml");

    public static readonly Airframe Hexa = Airframe.Load(ReferencePath);

    public static Airframe Shipped(string name) => Airframe.Load(Checkout.File($"benches/airframes/{name}.toml"));

    public static Airframe Ideal(string name) => Shipped(name) with { Conditions = new(), GyroNoiseRadPerS = 0 };

    public static Airframe With(this Airframe airframe, Func<FlightConditions, FlightConditions> change) =>
        airframe with { Conditions = change(airframe.Conditions) };

    public static PlantArm LoneArm(Arm arm, double tilt, double speed, double period) =>
        new(arm, new PlantServo(0, arm.Unit, 0, tilt, period), speed, period);

    public static void Follow(this PlantArm arm, double tiltCommand, double speedCommand)
    {
        arm.Servo.Advance(tiltCommand);
        arm.Advance(speedCommand);
    }

    public static FlightSetup Setup(string method, string trajectory, Airframe airframe = null) =>
        new(airframe ?? Hexa, MethodNames.Parse(method), Trajectory.Parse(trajectory));

    public static FlightMetrics Fly(string method, string trajectory, Airframe airframe = null) =>
        SimulatedFlight.Fly(Setup(method, trajectory, airframe));

    public static Cell TenSeeds(string method, string trajectory, Airframe airframe = null, UnitModel plant = null) =>
        new Campaign(airframe ?? Hexa, [MethodNames.Parse(method)], [Trajectory.Parse(trajectory)])
        {
            PlantUnits = plant is null ? null : [.. Enumerable.Repeat(plant, 6)],
        }.Run().Cells[0];

    public static SimulatedFlight StepTo(this SimulatedFlight flight, double time, Action afterTick = null)
    {
        while (!flight.IsFinished && flight.TimeS < time)
        {
            flight.Step();
            afterTick?.Invoke();
        }

        return flight;
    }
}
