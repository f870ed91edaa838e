using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Verdicts.Runs;

namespace HilBench.Bench.Tests.Safety;

/// <summary>A small batch of the campaign that the benchmarks' <c>safety</c> measurement runs in full.</summary>
public sealed class CampaignTests
{
    [Test]
    public void Every_fault_on_every_rig_ends_in_a_timely_stop_with_its_cause_and_a_whole_log() =>
        Assert.That(
            Enumerable.Range(0, 6 * FaultCampaign.Faults.Length).Select(seed => FaultCampaign.Faulty(seed).Problem).OfType<string>(), Is.Empty);

    [Test]
    public void So_does_every_fault_on_a_hobby_unit() =>
        Assert.That(
            Enumerable.Range(0, 3 * FaultCampaign.Faults.Length).Select(seed => FaultCampaign.FaultyHobby(seed).Problem).OfType<string>(), Is.Empty);

    [Test]
    public void So_does_every_fault_behind_a_Pico_board([Values] bool hasOnlyItsEsc)
    {
        PicoSensors sensors = hasOnlyItsEsc ? PicoSensors.EscOnly : PicoSensors.All;

        Assert.That(Enumerable.Range(0, PicoFaults.Of(sensors).Length).Select(seed => PicoFaults.Faulty(seed, sensors).Problem).OfType<string>(), Is.Empty);
    }

    [Test]
    public void The_speeds_that_a_DShot_ESC_guesses_while_it_stutters_are_not_held_against_it()
    {
        // It stutters for 0.6 s while the throttle climbs to 66 %, and then catches with a surge.
        HobbyRig stuttering = HobbyPico.Draw(10_145, PicoSensors.All);

        Assert.That((stuttering.Truth.Dshot.StartGarbage, stuttering.Truth.Esc.StutterS > 0.5), Is.EqualTo((true, true)));
        Assert.That(FaultCampaign.HealthyHobby(stuttering).Problem, Is.Null);
    }

    [Test]
    public void Nor_do_they_hide_a_rotor_that_is_jammed_from_the_start()
    {
        HobbyRig guessing = HobbyPico.Draw(10_024, PicoSensors.EscOnly);

        (Trip trip, double highestThrottle) = PicoFaults.JammedAtRest(guessing);

        Assert.That((guessing.Truth.Dshot.StartGarbage, trip?.Cause), Is.EqualTo((true, TripCause.Stall)));
        Assert.That(highestThrottle, Is.LessThan(0.45));
    }

    [Test]
    public void Runs_of_wild_DShot_replies_trip_no_fast_loop([Values(500, 1000)] int hertz)
    {
        RigSpec wild = VirtualBench.Rig("virtual-pico-board", ("200 Hz", $"{hertz} Hz"), ("usb_bursts = \"3 ms\"", "dshot_wild_replies = \"0.2 %\""));
        using var rig = new VirtualBench(wild, new());
        Plan plan = PlanFile.Parse("steps = [{ type = 'staircase', from = '30 %', to = '90 %', levels = 3, hold = '3 s' }]", "plan.toml");

        Assert.That(rig.Run(plan).Summary.Trip?.Message, Is.Null);
    }

    [Test]
    public void Sudden_steps_trip_no_hobby_unit() =>
        Assert.That(Enumerable.Range(0, 40).Select(seed => FaultCampaign.HealthyHobby(seed).Problem).OfType<string>(), Is.Empty);

    [Test]
    public void A_hobby_unit_calibrates_within_two_minutes_and_flies_on_another_day([Range(0, 7)] int seed)
    {
        HobbyFlight flight = HobbyFlights.Fly(HobbyRig.Draw(seed, (DeviceSet)(seed % 4)), "roll:2");

        Assert.That(flight.Problem, Is.Null);
        Assert.That(flight.CalibrationS, Is.LessThan(120));
        Assert.That(flight.Verdict, Is.EqualTo(Verdicts.Flights.FlightVerdict.Completed));
    }

    [Test]
    public void A_healthy_run_never_trips() =>
        Assert.That(Enumerable.Range(0, 40).Select(seed => FaultCampaign.Healthy(seed).Problem).OfType<string>(), Is.Empty);
}
