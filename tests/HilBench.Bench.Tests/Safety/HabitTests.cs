using HilBench.Bench.Plans;
using HilBench.Bench.Safety;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Verdicts.Runs;

namespace HilBench.Bench.Tests.Safety;

/// <summary>A habit of ordinary parts trips nothing, and the fault that it resembles still does.</summary>
public sealed class HabitTests
{
    private const string FirstPlan = """
        steps = [
          { type = "staircase", from = "15 %", to = "30 %", levels = 3, hold = "3 s" },
          { type = "servo-steps", angles = ["10 deg", "-10 deg"], hold = "1 s" },
        ]
        """;

    private const string Everyday = """
        esc_deadband = "8 %"
        esc_stutter = "0.4 s"
        esc_brakes = false
        tachometer_deaf_below = "1100 rpm"
        tachometer_glitches = "0.7 %"
        """;

    [TestCase("esc_deadband = '15 %'")]
    [TestCase("esc_plays_tunes = true")]
    [TestCase("esc_limits_current = false")]
    [TestCase("esc_derates_after = '14 s'")]
    [TestCase("tachometer_needs_drive = true")]
    [TestCase("servo_travel = '80 %'")]
    [TestCase("cell_wild_samples = '2 %'")]
    [TestCase("current_offset = '2.6 A'")]
    [TestCase(Everyday)]
    public void The_default_plan_runs_to_its_end(string habits)
    {
        using var rig = VirtualBench.WithHabits(habits);

        RunSummary summary = rig.Run().Summary;

        Assert.That((summary.Trip, summary.StopConfirmed), Is.EqualTo(((Trip)null, true)));
    }

    [Test]
    public void So_it_does_at_the_throttle_that_a_first_run_is_advised_to_use()
    {
        using var rig = VirtualBench.WithHabits(Everyday, ("# max_throttle = \"80 %\"", "max_throttle = \"40 %\""));

        Assert.That(rig.Run().Summary.Stopped, Is.False);
    }

    [Test]
    public void A_reading_that_sticks_is_named_as_the_sensors_fault_and_does_not_bar_the_next_run()
    {
        using var rig = VirtualBench.WithHabits("tachometer_sticks_at = '800 rpm'");

        RunSummary first = rig.Run().Summary, second = rig.Run(Script.Hold(0.5, 1)).Summary;

        Assert.That((first.Stopped, second.Stopped), Is.EqualTo((false, false)));
        Assert.That(first.Warnings, Has.One.Match(@"stays at (79\d|80\d) rpm.*fault of the speed sensor"));
    }

    [Test]
    public void An_esc_that_idles_at_the_stop_pulse_is_not_taken_for_a_stuck_reading()
    {
        using var rig = VirtualBench.Open();
        rig.World.Add(new EachStep(now => rig.World.Units[0].Motor.Throttle = now > 2_000_000 ? 0.06 : 0));
        Plan plan = PlanFile.Parse("steps = [{ type = 'tare', duration = '4 s' }, { type = 'tare', duration = '1 s' }]", "plan.toml");

        RunSummary summary = rig.Run(plan).Summary;

        Assert.That(summary.Trip?.Cause, Is.EqualTo(TripCause.Uncommanded));
        Assert.That(rig.Bench.Arms[0].Rest.StuckRadPerS, Is.Null);
    }

    [Test]
    public void Edges_that_are_missed_as_a_rotor_coasts_are_no_gain_in_speed()
    {
        using var rig = VirtualBench.WithHabits("esc_brakes = false\ntachometer_glitches = '10 %'");
        rig.Bench.Supervisor.KeepGuard = guard => guard is UncommandedGuard;

        RunSummary summary = rig.Run(new Script(60, timeS => new(timeS % 5 < 1.5 ? 0.5 : 0, 0))).Summary;

        Assert.That(summary.Trip, Is.Null);
    }

    [Test]
    public void A_coasting_rotor_that_is_driven_again_at_zero_throttle_trips()
    {
        const long DrivenAgainMicros = 5_000_000;
        using var rig = VirtualBench.WithHabits("esc_brakes = false");
        rig.World.Add(new EachStep(now => rig.World.Units[0].Motor.Throttle = now > DrivenAgainMicros ? 0.5 : rig.World.Units[0].Motor.Throttle));

        Trip trip = rig.Run(new Script(6, timeS => new(timeS < 2 ? 0.5 : 0, 0))).Summary.Trip;

        Assert.That(trip?.Cause, Is.EqualTo(TripCause.Uncommanded));
        Assert.That(trip.TimeS - (DrivenAgainMicros / 1e6), Is.InRange(0, 0.3));
    }

    [Test]
    public void A_rotor_that_runs_away_during_start_up_is_not_taken_for_a_tune()
    {
        using var rig = new VirtualBench(VirtualBench.Rig("virtual", ("\"1.2 s\"", "\"10 s\"")), new());
        rig.World.Add(new EachStep(now => rig.World.Units[0].Motor.Throttle = now > 2_000_000 ? 0.5 : 0));

        Trip trip = rig.Run(Script.Hold(0, 1)).Summary.Trip;

        Assert.That((trip?.Cause, trip?.TimeS < 2.4), Is.EqualTo((TripCause.Uncommanded, true)));
    }

    [Test]
    public void A_first_run_without_a_propeller_ends_cleanly([Values] bool pressesEmergencyStop)
    {
        using var rig = VirtualBench.WithHabits($"{Everyday}\ntachometer_needs_drive = true\nesc_saturation = '85 %'");
        rig.World.Strike("lost-propeller");
        rig.World.Add(new EachStep(_ => rig.World.EmergencyStopOpen |= pressesEmergencyStop && rig.World.NowMicros > 12_000_000));

        RunSummary summary = rig.Run(PlanFile.Parse(FirstPlan, "first.toml")).Summary;

        Assert.That((summary.Trip?.Cause, summary.StopConfirmed), Is.EqualTo((pressesEmergencyStop ? TripCause.EmergencyStop : (TripCause?)null, true)));
    }

    [Test]
    public void A_jam_under_the_tachometers_floor_shows_by_its_current()
    {
        using var rig = new VirtualBench(VirtualBench.Rig(), new() { Faults = [new("jammed-rotor", 4)] });

        Trip trip = rig.Run(Script.Hold(0.13, 6)).Summary.Trip;

        Assert.That(trip?.Cause, Is.EqualTo(TripCause.Stall));
        Assert.That(trip.TimeS - (rig.World.StruckAtMicros / 1e6), Is.LessThan(0.1));
    }

    [Test]
    public void A_link_that_is_held_up_while_the_rotor_coasts_teaches_the_stall_guard_nothing()
    {
        using var rig = VirtualBench.WithHabits(
            "esc_brakes = false",
            ("[limits]", "[limits]\nstale_after = '1 s'"),
            ("type = \"bench-board\"", "type = 'bench-board'\ntimeout = '1 s'"));
        rig.World.Add(new EachStep(now => rig.World.LinksCut = now is > 6_200_000 and < 6_600_000));

        RunSummary summary = rig.Run(new Script(12, time => new ArmCommand(time < 4 ? Math.Min(0.9, time) : 0.21, 0))).Summary;

        Assert.That(summary.Trip, Is.Null);
    }

    [Test]
    public void An_esc_that_never_drives_trips_and_is_not_blamed_on_a_jam()
    {
        using var rig = VirtualBench.WithHabits("esc_arming_time = '10 s'");

        Trip trip = rig.Run().Summary.Trip;

        Assert.That(trip?.Message, Does.Contain("raise startup_time").And.Contain("step 2 of the plan (staircase)").And.Not.Contain("jam"));
    }

    [Test]
    public void A_surge_after_a_sudden_step_names_the_setting_that_prevents_it()
    {
        using var rig = VirtualBench.WithHabits("esc_limits_current = false");

        Trip trip = rig.Run(new Script(5, time => new ArmCommand(time < 3 ? 0.1 * time : 1, 0))).Summary.Trip;

        Assert.That(trip?.Cause, Is.EqualTo(TripCause.OverCurrent));
        Assert.That(trip.Message, Does.Contain("to 100 %").And.Contain("min_rise_time"));
    }

    [Test]
    public void A_rig_file_can_change_a_threshold([Values] bool allowsShortTravel)
    {
        string guards = allowsShortTravel ? "[guards]\nservo_shortfall = '50 %'\n[[arms]]" : "[[arms]]";
        using var rig = VirtualBench.WithHabits("servo_travel = '60 %'", ("[[arms]]", guards));

        Trip trip = rig.Run(Script.Hold(0, 3, tiltRad: 1)).Summary.Trip;

        Assert.That(trip?.Cause, Is.EqualTo(allowsShortTravel ? null : TripCause.ServoStuck));
    }

    [TestCase("stall_time = '5 s'", "stall_time")]
    [TestCase("stal_time = '50 ms'", "Did you mean \"stall_time\"")]
    public void A_threshold_that_is_misspelt_or_would_blind_its_guard_is_refused(string line, string words) =>
        Assert.That(
            () => VirtualBench.Rig("virtual", ("[[arms]]", $"[guards]\n{line}\n[[arms]]")), Throws.TypeOf<InputException>().With.Message.Contains(words));
}
