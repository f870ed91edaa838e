using HilBench.Devices.BenchBoard;

namespace HilBench.Devices.Tests.BenchBoard;

public sealed class BoardDriverTests
{
    private const long WrapMicros = 1L << 32;

    [Test]
    public void Commands_reach_the_arm_and_readings_are_its_true_values()
    {
        using var rig = new TwinRig();
        rig.Spin();

        rig.Drive(2, throttle: 0.6, tiltRad: 0.5);

        Assert.That(rig.Unit.Motor.Throttle, Is.EqualTo(0.6).Within(0.001));
        Assert.That(rig.Unit.Servo.AngleRad, Is.EqualTo(0.5).Within(0.005));
        Assert.That(rig.Mean(Channel.Tilt), Is.EqualTo(0.5).Within(0.005));
        Assert.That(rig.Mean(Channel.Speed), Is.EqualTo(rig.Unit.Motor.SpeedRadPerS).Within(0.2).Percent);
        Assert.That(rig.Mean(Channel.Voltage), Is.EqualTo(rig.Unit.Motor.SupplyV).Within(0.2).Percent);
        Assert.That(rig.Mean(Channel.Current), Is.EqualTo(rig.Unit.Motor.SupplyCurrentA).Within(0.1));
        Assert.That(rig.Readings.Count(reading => reading.Channel == Channel.Thrust), Is.EqualTo(80 * 3.6).Within(2));
        Assert.That((rig.Board.Fault, rig.Board.Link.DamagedFrames, rig.Board.Link.LostFrames), Is.EqualTo(((DeviceFault)null, 0, 0)));
        Assert.That(rig.Board.Link.RoundTrip.PercentileS(0.5), Is.InRange(0.004, 0.011));
    }

    [Test]
    public void A_tick_allocates_nothing_even_when_the_board_stops_itself()
    {
        using var rig = new TwinRig();
        rig.Spin(throughTap: false);
        long before = GC.GetAllocatedBytesForCurrentThread();

        rig.Drive(1);
        rig.Unit.Motor.Shorted = true;
        rig.Drive(0.1);
        rig.Idle(0.1);

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
        Assert.That(rig.Board.Fault.Kind, Is.EqualTo(DeviceFaultKind.OverCurrent));
    }

    [Test]
    public void Repeated_telemetry_is_published_once_and_missing_frames_are_counted()
    {
        using var rig = new TwinRig();
        rig.Spin();
        rig.Readings.Clear();
        int seen = 0;
        rig.FromBoard = frame => ++seen % 10 == 5 ? [] : [frame, frame];

        rig.Drive(1);

        Assert.That(rig.Readings.Count(reading => reading.Channel == Channel.Speed), Is.EqualTo(180));
        Assert.That((rig.Board.Link.LostFrames, rig.Board.Fault), Is.EqualTo((20, (DeviceFault)null)));
    }

    [Test]
    public void A_line_that_repeats_one_command_does_not_keep_the_motor_running()
    {
        using var rig = new TwinRig();
        rig.Spin();
        BoardFrame last = rig.Sent[^1];
        rig.ToBoard = _ => [last];

        rig.Drive(0.11);

        Assert.That(rig.Unit.Motor.Powered, Is.False);
        Assert.That(rig.Board.Fault.Message, Does.Contain("no command reached it in time"));
    }

    [Test]
    public void Lost_ARMs_are_repeated_for_half_a_second_and_no_longer([Values(0.2, 0.6)] double deafS)
    {
        using var rig = new TwinRig();
        rig.Connect();
        rig.Board.Arm(rig.Clock.NowMicros);

        rig.ToBoard = _ => [];
        rig.Drive(deafS, throttle: 0);
        rig.ToBoard = frame => [frame];
        rig.Drive(0.2, throttle: 0);

        Assert.That(rig.Unit.Motor.Powered, Is.EqualTo(deafS < 0.5));
        Assert.That(rig.Board.Fault?.Message, deafS < 0.5 ? Is.Null : Does.Contain("did not arm"));
    }

    // Past 36 minutes of uptime, a restart looks like a step forward on a 32-bit clock.
    [Test]
    public void A_restart_is_a_fault_and_the_driver_does_not_arm_again([Values(0, 3_000_000_000, WrapMicros - 1_700_000)] long uptimeMicros)
    {
        using var rig = new TwinRig(uptimeMicros: uptimeMicros);
        rig.Spin();
        rig.Sent.Clear();

        rig.World.Strike("device-restart");
        rig.Drive(2);

        Assert.That(rig.Board.Fault.Message, Does.Contain("the board restarted"));
        Assert.That(rig.Sent.Select(frame => frame.Type), Has.None.EqualTo(FrameType.Arm));
        Assert.That((rig.Unit.Motor.Powered, rig.Board.Link.LostFrames), Is.EqualTo((false, 0)));
    }

    [Test]
    public void A_restart_while_disarmed_shows_for_one_poll()
    {
        using var rig = new TwinRig();
        rig.Connect();
        rig.Idle(0.5);

        rig.World.Strike("device-restart");
        rig.Clock.SleepUntil(rig.Clock.NowMicros + 50_000);
        rig.Idle(0.005);

        Assert.That(rig.Board.Fault?.Message, Does.Contain("the board restarted"));
    }

    [Test]
    public void The_boards_clock_and_both_sequence_numbers_wrap_unnoticed()
    {
        using var rig = new TwinRig(uptimeMicros: WrapMicros - 2_000_000);
        rig.Spin(throughTap: false);

        // 65,536 frames take 328 s.
        rig.Drive(330, throttle: 0.2);

        long[] times = [.. rig.Readings.Where(reading => reading.Channel == Channel.Speed).Select(reading => reading.Micros)];
        Assert.That(times.Zip(times.Skip(1), (one, next) => next - one).Distinct(), Is.All.EqualTo(5000).Within(1).Percent);
        Assert.That((rig.Board.Fault, rig.Board.Link.LostFrames, rig.Unit.Motor.Powered), Is.EqualTo(((DeviceFault)null, 0, true)));
    }

    [TestCase("emergency-stop", "EmergencyStop")]
    [TestCase("short-circuit", "OverCurrent")]
    [TestCase("link-loss", "LinkLost")]
    public void A_stop_of_the_boards_own_stays_until_it_is_cleared_and_armed_anew(string accident, string kind)
    {
        using var rig = new TwinRig();
        rig.Spin();

        rig.World.Strike(accident);
        rig.Drive(0.15);
        (rig.World.EmergencyStopOpen, rig.Unit.Motor.Shorted, rig.World.LinksCut) = (false, false, false);
        rig.Drive(0.5);
        Assert.That((rig.Board.Fault?.Kind.ToString(), rig.Unit.Motor.Powered), Is.EqualTo((kind, false)));

        rig.Board.ClearFault();
        rig.Drive(0.1);
        Assert.That((rig.Board.Fault, rig.Unit.Motor.Powered), Is.EqualTo(((DeviceFault)null, false)));

        rig.Board.Arm(rig.Clock.NowMicros);
        rig.Drive(0.1, throttle: 0);
        Assert.That((rig.Board.Fault, rig.Unit.Motor.Powered), Is.EqualTo(((DeviceFault)null, true)));
    }

    [Test]
    public void The_board_holds_the_speed_limit_if_the_host_does_not()
    {
        using var rig = new TwinRig();
        rig.Spin();

        rig.Unit.Motor.SupplyScale = 1.3;
        rig.World.Strike("lost-propeller");
        rig.Drive(2, throttle: 1);

        Assert.That((rig.Board.Fault?.Kind, rig.Unit.Motor.Powered), Is.EqualTo((DeviceFaultKind.OverSpeed, false)));
    }

    [TestCase("thrust_scale = '1e-5 N'", "the thrust cell's HX711")]
    [TestCase("torque_scale = '1e-6 N m'", "the torque cell's HX711")]
    [TestCase("", null)]
    public void A_dead_cell_is_reported_if_the_rig_file_names_it(string keys, string? words)
    {
        using var rig = new TwinRig(keys);
        rig.Connect();

        rig.Unit.Sensors.CellsDead = true;
        rig.Idle(0.6);
        Assert.That(rig.Board.Fault?.Message, words is null ? Is.Null : Does.StartWith(words));

        rig.Unit.Sensors.CellsDead = false;
        rig.Idle(0.2);
        Assert.That(rig.Board.Fault, Is.Null);
    }
}
