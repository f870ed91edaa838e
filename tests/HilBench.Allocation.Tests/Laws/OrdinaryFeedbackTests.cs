using HilBench.Benchmarks.Allocation;

namespace HilBench.Allocation.Tests;

/// <summary><c>bda</c> on a plant that shares no code with the product, with feedback that is held, late and noisy.</summary>
internal sealed class OrdinaryFeedbackTests
{
    private static readonly PlantHabits Ordinary = new();

    [Test]
    public void In_hover_its_setpoints_travel_far_less_than_pdas()
    {
        (PlantFlight bda, PlantFlight pda) = Both(Ordinary, rollPeriod: null);

        Assert.That(bda.TiltTravel, Is.LessThan(0.7 * pda.TiltTravel));
        Assert.That(bda.SpeedTravel, Is.LessThan(0.6 * pda.SpeedTravel));
    }

    [Test]
    public void It_has_under_half_of_pdas_linear_error_with_a_dead_time_that_is_5_ms_wrong([Values(1, 2, 3)] int deadTimeTicks)
    {
        (PlantFlight bda, PlantFlight pda) = Both(Ordinary with { DeadTimeTicks = deadTimeTicks }, 1.4);

        Assert.That(bda.LinearMPerS, Is.LessThan(0.5 * pda.LinearMPerS));
        Assert.That(bda.AngularRadPerS, Is.LessThan(pda.AngularRadPerS));
    }

    [Test]
    public void It_beats_pda_with_feedback_at_33_Hz_without_being_told()
    {
        (PlantFlight bda, PlantFlight pda) = Both(Ordinary with { FeedbackTicks = 6 }, 1.4);

        Assert.That(bda.LinearMPerS, Is.LessThan(pda.LinearMPerS));
    }

    [TestCase(0.8, 2)]
    [TestCase(1.0, 6)]
    public void It_completes_a_fast_roll(double period, int feedbackTicks) =>
        Assert.That(Fly(AllocationMethod.Bounded, Ordinary with { FeedbackTicks = feedbackTicks }, period).Completed);

    [Test]
    public void It_stays_calm_under_a_stiffer_controller_with_a_late_pose()
    {
        (PlantFlight bda, PlantFlight pda) = Both(Ordinary with { AttitudeBandwidthScale = 1.6, PoseDelayTicks = 2 }, rollPeriod: null);

        Assert.That(bda.TiltTravel, Is.LessThan(pda.TiltTravel));
    }

    [Test]
    public void A_longer_slope_filter_is_quieter() => Assert.That(
        Fly(AllocationMethod.Bounded, Ordinary, null, new() { SlopeFilterS = 0.015 }).TiltTravel,
        Is.InRange(1e-3, 0.8 * Fly(AllocationMethod.Bounded, Ordinary, null).TiltTravel));

    [Test]
    public void A_lower_observer_gain_quietens_a_noisy_tilt_reading()
    {
        PlantHabits noisy = Ordinary with { TiltNoiseRad = 0.02 };

        Assert.That(
            Fly(AllocationMethod.Bounded, noisy, null, new() { ObserverGainPerS = 30 }).TiltTravel,
            Is.InRange(1e-3, 0.6 * Fly(AllocationMethod.Bounded, noisy, null).TiltTravel));
    }

    [Test]
    public void Told_of_very_late_feedback_it_tracks_better()
    {
        PlantHabits late = Ordinary with { FeedbackDelayTicks = 5 };

        Assert.That(
            Fly(AllocationMethod.Bounded, late, 1.4, new() { FeedbackDelayS = 0.025 }).AngularRadPerS,
            Is.InRange(1e-3, Fly(AllocationMethod.Bounded, late, 1.4).AngularRadPerS));
    }

    private static (PlantFlight Bda, PlantFlight Pda) Both(PlantHabits habits, double? rollPeriod)
    {
        (PlantFlight bda, PlantFlight pda) = (Fly(AllocationMethod.Bounded, habits, rollPeriod), Fly(AllocationMethod.Power, habits, rollPeriod));
        Assert.That(bda.Completed && pda.Completed);
        return (bda, pda);
    }

    private static PlantFlight Fly(AllocationMethod method, PlantHabits habits, double? rollPeriod, AllocatorOptions options = null)
    {
        var allocator = new Allocator(Cases.Hexa, method, options);
        return new EulerPlant(habits, rollPeriod, seed: 1).Fly((wrench, tilt, speed, tiltCommand, speedCommand) =>
            allocator.Step(Cases.ToWrench(wrench), tilt, speed, tiltCommand, speedCommand));
    }
}
