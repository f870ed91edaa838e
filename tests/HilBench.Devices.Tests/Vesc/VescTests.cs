using HilBench.Devices.Vesc;
using HilBench.Files;

namespace HilBench.Devices.Tests.Vesc;

public sealed class VescTests
{
    private const string Coast = "02 05 06 00 00 00 00 CD 85 03";
    private const string AskVersion = "02 01 00 00 00 03";

    [TestCase("control = 'duty'", 0.25, "02 05 05 00 00 61 A8 2F AE 03")]
    [TestCase("control = 'current', top_current = '10 A'", 0.5, "02 05 06 00 00 13 88 8B 25 03")]
    [TestCase("control = 'speed', top_speed = '8000 rpm'", 0.625, "02 05 08 00 00 88 B8 B6 CF 03")]
    public void The_throttle_goes_out_in_the_chosen_unit_and_zero_coasts(string control, double throttle, string frame)
    {
        using Wired rig = Vesc(control).Open().Arm(0.05);
        Assert.That(rig.Hardware.Written[^1], Does.StartWith(Coast));

        rig.Hold(0.05, throttle);

        Assert.That(rig.Hardware.Written[^1], Is.EqualTo($"{frame} 02 05 32 00 22 81 88 98 E2 03"));
    }

    [Test]
    public void Speed_control_holds_and_reports_the_shafts_speed_and_not_the_electrical_one()
    {
        using Wired rig = Vesc("control = 'speed', top_speed = '8000 rpm'").Open().Arm(0.05).Hold(3, 0.625);

        Assert.That(Rpm.From(rig.Unit.Motor.SpeedRadPerS), Is.EqualTo(5000).Within(0.5).Percent);
        Assert.That(Rpm.From(rig.Mean(Channel.Speed)), Is.EqualTo(5000).Within(0.5).Percent);
        Assert.That(rig.Mean(Channel.Voltage), Is.EqualTo(rig.Unit.Motor.SupplyV).Within(0.06));
        Assert.That(rig.Mean(Channel.Current), Is.EqualTo(rig.Unit.Motor.SupplyCurrentA).Within(0.05));
        Assert.That(rig.Device.IsVirtual, Is.True);
    }

    [Test]
    public void Current_control_holds_the_winding_current()
    {
        using Wired rig = Vesc("control = 'current', top_current = '10 A'").Open().Arm(0.05).Hold(8, 0.5);

        Assert.That(rig.Unit.Motor.WindingCurrentA, Is.EqualTo(5).Within(2).Percent);
    }

    [Test]
    public void Each_motor_on_can_gets_its_own_command_and_its_own_readings()
    {
        using Wired rig = Vesc("arm = 1, baud = 460800, can = [{ arm = 0, id = 7 }, { arm = 2, id = 100 }]", arms: 3).Open().Arm(0.05);

        rig.Hold(0, 0.2, arm: 0).Hold(0, 0.4, arm: 1).Hold(2, 0.6, arm: 2);

        for (int arm = 0; arm < 3; arm++)
        {
            Assert.That(rig.World.Units[arm].Motor.Throttle, Is.EqualTo(0.2 * (arm + 1)).Within(1e-9));
            Assert.That(rig.Mean(Channel.Speed, arm), Is.EqualTo(rig.World.Units[arm].Motor.SpeedRadPerS).Within(0.5).Percent);
            long promised = rig.Settings[0].Measures.First(role => role.Arm == arm).PeriodMicros;
            Assert.That(rig.Since(1, Channel.Speed, arm), Has.Length.EqualTo(1e6 / promised).Within(2));
        }
    }

    [Test]
    public void On_a_line_too_slow_for_the_loop_a_stop_waits_behind_no_queue()
    {
        using Wired rig = Vesc("baud = 19200").Open().Arm(0.05).Hold(2, 0.5);
        Assert.That(rig.Unit.Motor.Throttle, Is.EqualTo(0.5));

        rig.Stop(0.02);

        Assert.That(rig.Unit.Motor.Throttle, Is.Zero);
    }

    [Test]
    public void A_hung_host_is_stopped_by_the_vescs_own_timeout()
    {
        using Wired rig = Vesc().Open().Arm(0.05).Hold(0.5, 0.5);

        Assert.That(rig.Hang(0.19).Unit.Motor.Throttle, Is.EqualTo(0.5));
        Assert.That(rig.Hang(0.025).Unit.Motor.Throttle, Is.Zero);
    }

    [Test]
    public void A_vesc_whose_timeout_is_off_is_refused_unless_the_file_says_so()
    {
        using var unknowing = new Wired("{ type = 'vesc', port = 'a' }", twins: "{ type = 'vesc', port = 'a', timeout = '0 s' }");
        using var knowing = new Wired("{ type = 'vesc', port = 'a', timeout = '0 s' }");

        Assert.That(unknowing.Open, Throws.TypeOf<DeviceException>().With.Message.Contain("did not time out within 1000 ms"));
        Assert.That(knowing.Open().Device.Identity, Does.Contain("timeout not verified"));
        Assert.That((unknowing.Settings[0].RunsOnWithoutHost, knowing.Settings[0].RunsOnWithoutHost), Is.EqualTo((false, true)));
    }

    [Test]
    public void A_flag_still_set_from_before_connecting_proves_no_timeout([Range(0, 9)] int phaseMs)
    {
        using var rig = new Wired("{ type = 'vesc', port = 'a', timeout = '200 ms' }", twins: "{ type = 'vesc', port = 'a', timeout = '2 s' }");

        Assert.That(rig.Hang(0.02 + (phaseMs / 1e3)).Open, Throws.TypeOf<DeviceException>().With.Message.Contain("did not time out within 200 ms"));
    }

    [TestCase("200 ms", true)]
    [TestCase("900 ms", false)]
    public void A_stall_during_the_test_of_the_timeout_neither_proves_nor_refutes_it(string truth, bool isProven)
    {
        using var rig = new Wired(
            "{ type = 'vesc', port = 'a', timeout = '200 ms' }", twins: $"{{ type = 'vesc', port = 'a', timeout = '{truth}' }}");
        rig.Hardware.Preempt = () => rig.Hang(rig.World.NowMicros is > 100_000 and < 1_000_000 ? 1 : 0);

        Assert.That(() => rig.Open().Device.Identity, isProven ? Does.EndWith("timeout verified") : Throws.TypeOf<DeviceException>());
    }

    [Test]
    public void The_duty_ends_at_95_percent([Values("control = 'duty'", "control = 'current', top_current = '60 A'")] string keys)
    {
        using Wired rig = Vesc(keys).Open().Arm(0.05).Hold(2, 1);

        Assert.That(rig.Unit.Motor.Throttle, Is.EqualTo(0.95));
    }

    [Test]
    public void A_fault_that_the_vesc_clears_by_itself_stays_latched()
    {
        using Wired rig = Vesc().Open().Arm(0.05).Hold(0.5, 0.3);

        rig.Unit.Motor.SupplyScale = 2.6;
        rig.Run(0.005).Unit.Motor.SupplyScale = 1;

        Assert.That(rig.Run(1).Unit.Motor.Throttle, Is.EqualTo(0.3), "the VESC obeys again");
        Assert.That(rig.Device.Fault.Kind, Is.EqualTo(DeviceFaultKind.OverVoltage));
        rig.Device.ClearFault();
        Assert.That(rig.Device.Fault, Is.Null);
    }

    [Test]
    public void A_timeout_that_the_vesc_reports_under_a_run_is_latched()
    {
        int status = 1;
        using Wired rig = Scripted(6, 5, () => Hex.Bytes($"32 00 22 81 88 00 00 04 D2 00 00 88 B8 00 F8 00 07 0{status}"));
        Assert.That(rig.Open().Arm(0.02).Device.Fault, Is.Null, "the flag is left over from before arming");

        status = 0;
        rig.Run(0.02);
        status = 1;

        Assert.That(rig.Run(0.02).Device.Fault.Kind, Is.EqualTo(DeviceFaultKind.LinkLost));
    }

    [Test]
    public void Old_firmware_is_asked_for_all_its_values_and_a_print_between_replies_is_passed_over()
    {
        using Wired rig = Scripted(
            3, 33, () => [4, .. new byte[8], 0, 0, 0x04, 0xD2, .. new byte[10], 0, 0, 0x88, 0xB8, 0, 0xF8, .. new byte[25]]).Open();

        Assert.That(rig.Hardware.Written[^1], Does.EndWith("02 01 04 40 84 03"));
        Assert.That(
            (Rpm.From(rig.Mean(Channel.Speed)), rig.Mean(Channel.Voltage), rig.Mean(Channel.Current)),
            Is.EqualTo((5000.0, 24.8, 12.34)).Within(1e-9));
        Assert.That((rig.Device.Identity, rig.Device.IsVirtual), Is.EqualTo(("arm 0: VESC, firmware 3.33, timeout not verified", false)));
        Assert.That(rig.Device.Caveat, Does.Contain("needs firmware 5.03"));
    }

    [Test]
    public void Firmware_with_another_order_of_values_and_a_silent_can_id_are_refused()
    {
        using Wired old = Scripted(2, 18, () => [4, .. new byte[55]]);
        using var absent = new Wired(
            "{ type = 'vesc', port = 'a', arm = 0, can = [{ arm = 1, id = 7 }] }", 2, "{ type = 'vesc', port = 'a', arm = 0 }");

        Assert.That(old.Open, Throws.TypeOf<DeviceException>().With.Message.Contain("firmware 2.18, which is too old"));
        Assert.That(absent.Open, Throws.TypeOf<DeviceException>().With.Message.Contain("no answer from CAN ID 7"));
    }

    [Test]
    public void Connecting_and_closing_both_stop_the_motor()
    {
        using Wired rig = Vesc().Open().Arm(0.05).Hold(0.2, 0.5);

        rig.Device.Dispose();

        Assert.That(rig.Hardware.Written[0], Is.EqualTo($"{Coast} {AskVersion}"));
        Assert.That(rig.Hang(0.005).Unit.Motor.Throttle, Is.Zero);
    }

    private static Wired Vesc(string keys = "dtr = false", int arms = 1) =>
        new($"{{ type = 'vesc', port = 'a', timeout = '200 ms', {keys} }}", arms);

    private static Wired Scripted(byte major, byte minor, Func<byte[]> values)
    {
        Wired rig = Vesc();
        rig.Hardware.Port = new ScriptedLink(request =>
        {
            byte[] frame = new byte[128];
            byte[] payload = request.EndsWith(AskVersion, StringComparison.Ordinal) ? [0, major, minor] : values();
            return [.. Hex.Bytes("02 0E 15 20 43 41 4E 20 49 44 3A 20 20 31 0A 0D 2C 7E 03"), .. frame[..VescFrames.Encode(frame, payload)]];
        });
        return rig;
    }
}
