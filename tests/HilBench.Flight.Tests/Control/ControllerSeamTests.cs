using HilBench.Allocation;

namespace HilBench.Flight.Tests;

internal sealed class ControllerSeamTests
{
    [Test]
    public void An_allocator_behind_the_seam_flies_as_the_built_in_one_does()
    {
        Airframe hexa = Flights.Shipped("ordinary-hexa");
        Allocator allocator = hexa.CreateAllocator(AllocationMethod.Power);
        var outside = new ScriptedMethod(
            (in input, output) => allocator.Step(input.Demand, input.TiltRad, input.SpeedRadPerS, output.TiltRad, output.SpeedRadPerS));

        Assert.That(
            outside.Fly(hexa, Trajectory.Parse("roll:1.4")).StepTo(5).Body,
            Is.EqualTo(new SimulatedFlight(Flights.Setup("pda", "roll:1.4", hexa)).StepTo(5).Body));
    }

    [Test]
    public void A_controller_that_fails_names_the_cause_and_is_disposed_of()
    {
        bool disposed = false;
        var method = new ScriptedMethod((in input, output) => output.Failure = input.TimeS < 1 ? null : "it gave up")
        {
            Disposed = () => disposed = true,
        };

        FlightMetrics metrics = SimulatedFlight.Fly(new FlightSetup(Flights.Hexa, method, Trajectory.Parse("hover")));

        Assert.That((metrics.Status, metrics.Divergence, disposed), Is.EqualTo((FlightStatus.ControllerFailed, "it gave up at 1.00 s", true)));
    }

    [Test]
    public void A_setpoint_that_is_no_number_ends_the_flight_and_reaches_no_arm([Values(double.NaN, double.PositiveInfinity, 1e300)] double speed)
    {
        SimulatedFlight flight = new ScriptedMethod((in _, output) => output.SpeedRadPerS[1] = speed).Fly(Flights.Hexa).StepTo(1);

        Assert.That((flight.Status, flight.Arm(1).SpeedCommandRadPerS), Is.EqualTo((FlightStatus.ControllerFailed, 0.0)));
    }

    [Test]
    public void A_free_flight_is_judged_against_its_controllers_reference_and_lasts_until_that_ends_it()
    {
        var method = new ScriptedMethod((in input, output) =>
            (output.Reference, output.IsComplete) = (Turning.Level.At(z: new Signal(5)), input.TimeS >= 2));

        FlightMetrics metrics = SimulatedFlight.Fly(new FlightSetup(Flights.Hexa, method, Trajectory.Free("own")));

        Assert.That((metrics.Completed, metrics.FlownS), Is.EqualTo((true, 2.0)));
        Assert.That(metrics.Rms.PositionM, Is.EqualTo(5).Within(1e-9));
    }

    [Test]
    public void A_controller_hears_of_a_failure_after_the_fault_delay()
    {
        double? heardAt = null;
        var method = new ScriptedMethod((in input, _) => heardAt ??= input.Faults[4] == ArmFaults.ServoStuck ? input.TimeS : null);
        var setup = new FlightSetup(Flights.Hexa.With(each => each with { FaultDelayS = 0.25 }), method, Trajectory.Parse("hover"))
        {
            Failures = [new Failure(4, ArmFaults.ServoStuck, 1)],
        };
        var flight = new SimulatedFlight(setup);

        Assert.That(flight.StepTo(1.1).Faults(4), Is.EqualTo(ArmFaults.ServoStuck));
        flight.StepTo(2);
        Assert.That(heardAt, Is.EqualTo(1.25));
    }
}
