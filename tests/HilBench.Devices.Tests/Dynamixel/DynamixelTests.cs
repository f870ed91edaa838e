using HilBench.Devices.Dynamixel;

namespace HilBench.Devices.Tests.Dynamixel;

public sealed class DynamixelTests
{
    private const double CountRad = 2 * Math.PI / 4096;

    [Test]
    public void A_cycle_is_the_manuals_sync_write_and_sync_read()
    {
        using Wired rig = Bus("{ arm = 0, id = 1, zero = '0.5 rad' }, { arm = 1, id = 2, zero = '0.5 rad' }", arms: 2).Open().Arm(0.1);

        rig.Hold(0, tiltRad: (150 * CountRad) - 0.5).Hold(0.02, tiltRad: (170 * CountRad) - 0.5, arm: 1);

        Assert.That(rig.Hardware.Written[0], Is.EqualTo("FF FF FD 00 01 03 00 01 19 4E"));
        Assert.That(rig.Hardware.Written, Does.Contain("FF FF FD 00 01 06 00 03 0B 00 04 59 63"), "extended position mode");
        Assert.That(rig.Hardware.Written, Does.Contain(
            "FF FF FD 00 FE 11 00 83 74 00 04 00 01 96 00 00 00 02 AA 00 00 00 82 87 FF FF FD 00 FE 09 00 82 84 00 04 00 01 02 CE FA"));
    }

    [Test]
    public void Each_servo_follows_its_own_arm_through_its_gear_and_direction()
    {
        using Wired rig = Bus(
            "{ arm = 0, id = 9, zero = '0 deg' }, { arm = 1, id = 2, reverse = true, gear_ratio = 3 }", arms: 2).Open().Arm(0.1);

        rig.Hold(0, tiltRad: -1).Hold(2, tiltRad: 2, arm: 1);

        Assert.That(rig.World.Units.Select(unit => unit.Servo.AngleRad), Is.EqualTo(new[] { -1.0, 2 }).Within(0.005));
        Assert.That(new[] { rig.Mean(Channel.Tilt), rig.Mean(Channel.Tilt, 1) }, Is.EqualTo(new[] { -1.0, 2 }).Within(0.005));
        Assert.That(rig.Hardware.Written[^1], Does.Contain(Goal(2, 2048 - (6 / CountRad))));
        Assert.That((rig.Device.IsVirtual, rig.Device.Fault, rig.Device.Link.LostFrames), Is.EqualTo((true, (DeviceFault)null, 0L)));
    }

    [Test]
    public void A_goal_beyond_the_travel_is_cut_short()
    {
        using Wired rig = Bus().Open().Arm(0.1).Hold(2, tiltRad: 9);

        Assert.That(double.RadiansToDegrees(rig.Unit.Servo.AngleRad), Is.EqualTo(120).Within(0.3));
    }

    [Test]
    public void A_hung_host_trips_the_watchdog_which_stops_the_arm_and_arming_again_clears_it()
    {
        using Wired rig = Bus().Open().Arm(0.1).Hold(0.01, tiltRad: 2).Hang(2);
        Assert.That(rig.Unit.Servo.AngleRad, Is.InRange(0.5, 1.5));
        Assert.That(rig.Run(0.1).Device.Fault.Message, Does.Contain("stopped itself"));

        rig.Stop(0.01).Device.ClearFault();
        rig.Arm(0.1).Hold(2, tiltRad: -1);

        Assert.That((rig.Unit.Servo.AngleRad, rig.Device.Fault), Is.EqualTo((-1.0, (DeviceFault)null)).Within(0.005));
    }

    [Test]
    public void A_servo_that_restarts_is_not_driven_again()
    {
        using Wired rig = Bus("{ id = 1, zero = '0 deg' }").Open().Arm(0.1).Hold(2, tiltRad: -1);

        rig.World.Strike("device-restart");
        rig.Run(0.5).Stop(0.01).Device.ClearFault();
        rig.Arm(1);

        Assert.That(rig.Device.Fault.Message, Does.Contain("servo 1 restarted"));
        Assert.That(rig.Unit.Servo.AngleRad, Is.EqualTo(-1).Within(0.01));
    }

    [Test]
    public void A_restart_between_connecting_and_arming_is_caught_before_any_goal_is_sent()
    {
        using Wired rig = Bus(travelDeg: 720).Open();

        rig.World.Strike("device-restart");
        rig.Hang(1).Arm(0).Hold(1, tiltRad: 1);

        Assert.That(rig.Device.Fault.Message, Does.Contain("servo 1 restarted"));
        Assert.That(rig.Hardware.Written, Has.None.Contain("83 74 00 04 00"));
    }

    [Test]
    public void Within_one_turn_of_travel_a_lost_turn_count_is_found_on_connecting()
    {
        using Wired rig = Bus("{ id = 1, zero = '0 deg' }").Open().Arm(0.1).Hold(2, tiltRad: -1).Stop(0.01);
        rig.World.Strike("device-restart");

        rig.Hang(0.5).Open();

        Assert.That(rig.Mean(Channel.Tilt), Is.EqualTo(-1).Within(0.01));
        Assert.That(rig.Arm(2).Unit.Servo.AngleRad, Is.Zero.Within(0.005));
    }

    [Test]
    public void Over_several_turns_a_servo_that_stayed_on_is_believed_and_one_that_was_off_is_refused()
    {
        using Wired rig = Bus(travelDeg: 720).Open().Arm(0.1).Hold(3, tiltRad: 8).Stop(0.01);
        Assert.That(rig.Hang(1).Open().Mean(Channel.Tilt), Is.EqualTo(8).Within(0.01));

        rig.World.Strike("device-restart");

        Assert.That(rig.Hang(0.5).Open, Throws.TypeOf<DeviceException>().With.Message.Contain("turn count is lost"));
    }

    [Test]
    public void An_overload_is_named()
    {
        using Wired rig = Bus().Open().Arm(0.1);

        rig.World.Strike("jammed-servo");

        Assert.That(rig.Hold(3.1, tiltRad: 1).Device.Fault.Message, Does.StartWith("servo 1 reports an overload"));
    }

    [Test]
    public void On_a_noisy_bus_the_servo_still_engages_and_no_bad_angle_gets_through()
    {
        using Wired rig = Bus().Open();

        rig.World.ByteErrorRate = 0.005;
        rig.Arm(0.1).Hold(4, tiltRad: 1);

        Assert.That(rig.Since(2, Channel.Tilt).Select(each => each.Value), Has.All.EqualTo(1).Within(0.01));
        Assert.That(rig.Since(2, Channel.Tilt), Has.Length.InRange(200, 390));
        Assert.That(
            (rig.Device.Link.DamagedFrames > 0, rig.Device.Link.LostFrames > 0, rig.Device.Fault),
            Is.EqualTo((true, true, (DeviceFault)null)));
    }

    [Test]
    public void At_the_factorys_baud_rate_it_runs_slower_and_loses_nothing()
    {
        using Wired rig = new Wired("{ type = 'dynamixel', port = 'a', servos = [{ id = 1 }] }").Open().Arm(0.2).Hold(2, tiltRad: 1);

        Assert.That((rig.Mean(Channel.Tilt), rig.Device.Link.LostFrames), Is.EqualTo((1.0, 0L)).Within(0.005));
    }

    [Test]
    public void An_absent_servo_and_a_wrong_zero_are_refused()
    {
        const string there = "{ type = 'dynamixel', port = 'a', servos = [{ id = 1 }] }";
        using var absent = new Wired("{ type = 'dynamixel', port = 'a', servos = [{ id = 2 }] }", twins: there);
        using var astray = new Wired("{ type = 'dynamixel', port = 'a', servos = [{ id = 1, zero = '20 deg' }] }", twins: there);

        Assert.That(absent.Open, Throws.TypeOf<DeviceException>().With.Message.Contain("no answer from servo 2"));
        Assert.That(astray.Open, Throws.TypeOf<DeviceException>().With.Message.Contain("at 160 deg, outside the travel"));
    }

    [TestCase("00 06 04 25", "firmware 37, which has no bus watchdog")]
    [TestCase("00 5E 01 26", "model 350, which is not of the X series")]
    [TestCase("07", "refused a Ping with error 7")]
    public void An_unsuitable_servo_is_refused_and_an_adapters_echo_is_no_answer(string reply, string cause)
    {
        using Wired rig = Bus();
        byte[] frame = new byte[32];
        frame = frame[..DynamixelFrames.Encode(frame, 1, Instruction.Status, Hex.Bytes(reply))];
        rig.Hardware.Port = new ScriptedLink(request => [.. Hex.Bytes(request), .. frame]);

        Assert.That(rig.Open, Throws.TypeOf<DeviceException>().With.Message.Contain(cause));
    }

    private static string Goal(byte id, double counts) => Hex.Text([id, .. BitConverter.GetBytes((int)Math.Round(counts))]);

    private static Wired Bus(string servos = "{ id = 1 }", int arms = 1, double travelDeg = 120) =>
        new($"{{ type = 'dynamixel', port = 'a', baud = 1000000, watchdog = '100 ms', servos = [{servos}] }}", arms, travelDeg: travelDeg);
}
