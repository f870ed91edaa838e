using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.VirtualRig.Habits;
using HilBench.VirtualRig.Physics;

namespace HilBench.Devices.Tests.PicoBoard;

public sealed class PicoDriverTests
{
    private const double StartupS = 1.9;

    [Test]
    public void Each_arm_gets_its_own_command_and_gives_its_own_readings()
    {
        using Wired rig = new Wired(PicoRigs.FourArms, arms: 4).Open().Arm(StartupS);

        rig.Hold(0, 0.3, arm: 0).Hold(0, 0.45, tiltRad: 0.5, arm: 1).Hold(0, 0.6, arm: 2).Hold(1.5, 0.75, arm: 3);

        IReadOnlyList<VirtualUnit> units = rig.World.Units;
        Assert.That(units.Select(unit => unit.Motor.Throttle), Is.EqualTo(new[] { 0.3, 0.45, 0.6, 0.75 }).Within(1e-3));
        Assert.That(units.Select(unit => unit.Servo.AngleRad), Is.EqualTo(new[] { 0, 0.5, 0, 0 }).Within(0.01));
        Assert.That(units.Select((unit, arm) => rig.Mean(Channel.Speed, arm) / unit.Motor.SpeedRadPerS), Has.All.EqualTo(1).Within(0.002));
        Assert.That(units.Select((unit, arm) => rig.Mean(Channel.Voltage, arm)), Has.All.EqualTo(units[0].Motor.SupplyV).Within(0.02));
        Assert.That(units[0].Motor.SupplyV, Is.EqualTo(24.2 - (0.06 * units.Sum(unit => unit.Motor.SupplyCurrentA))).Within(0.01), "one battery");
        Assert.That(rig.Mean(Channel.Current, 2), Is.EqualTo(units[2].Motor.SupplyCurrentA).Within(0.05));
        Assert.That(rig.Mean(Channel.Current, 3), Is.EqualTo(Math.Floor(units[3].Motor.SupplyCurrentA) + 0.5));
        Assert.That(ArmsWith(Channel.Thrust), Is.EqualTo(new[] { 2 }));
        Assert.That(ArmsWith(Channel.EscTemperature), Is.EqualTo(new[] { 0, 1 }));
        IEnumerable<int> ArmsWith(Channel channel) => rig.Readings.Where(each => each.Channel == channel).Select(each => each.Arm).Distinct().Order();
    }

    [Test]
    public void A_stopped_board_is_sent_nothing_that_could_arm_it_and_its_powered_ESCs_answer()
    {
        using Wired rig = new Wired(PicoRigs.OneArm.Replace("port", "relay = false, port", StringComparison.Ordinal)).Tapped(out PicoTap tap).Open();
        Assert.That(rig.Device.IsStarting, Is.True);

        rig.Run(2);

        Assert.That(tap.Sent.Select(frame => frame.Type).Distinct(), Is.EquivalentTo(new[] { FrameType.Stop, FrameType.Hello, FrameType.PicoConfigure }));
        Assert.That((rig.Device.IsStarting, rig.Mean(Channel.Speed), rig.Since(0.3, Channel.Voltage)[0].Value), Is.EqualTo((false, 0, 24.125)));
    }

    [Test]
    public void A_missing_reply_is_missing_and_never_the_last_value()
    {
        using Wired rig = Spinning();

        rig.World.Strike("cut-esc-wire");
        int count = rig.Run(0.01).Readings.Count;
        rig.Run(0.3);

        Assert.That(rig.Unit.Motor.SpeedRadPerS, Is.GreaterThan(300));
        Assert.That(rig.Readings, Has.Count.EqualTo(count));
    }

    [Test]
    public void Bluejay_forgets_its_telemetry_at_a_stop_and_is_asked_again()
    {
        using Wired rig = Spinning(new UnitTruth { Dshot = new DshotHabits { IsBluejay = true } });

        for (double waitedS = 0; rig.Mean(Channel.Speed) > 0 && waitedS < 30; waitedS += 0.2)
        {
            rig.Hold(0.2, 0);
        }

        Assert.That(rig.Mean(Channel.Speed), Is.Zero);
        Assert.That(rig.Hold(2.2, 0.5).Since(2.048, Channel.EscTemperature), Has.Exactly(2).Items);
    }

    [Test]
    public void A_speed_is_stamped_by_its_age()
    {
        long[] Stamps(ushort ageMicros)
        {
            using Wired rig = new Wired(PicoRigs.OneArm).Tapped(out PicoTap tap);
            tap.Rewrite = frame => frame with { Escs = frame.Escs with { First = new EscReport { Period = 4000, AgeMicros = ageMicros } } };
            return [.. rig.Open().Run(0.1).Readings.Select(reading => reading.TimeMicros.Value)];
        }

        Assert.That(Stamps(100).Zip(Stamps(900), (young, old) => young - old), Is.Not.Empty.And.All.EqualTo(800).Within(1));
    }

    [Test]
    public void Bad_replies_are_counted_for_each_ESC_and_those_that_pass_their_checksum_spoil_no_sample()
    {
        var noisy = new UnitTruth { Dshot = new DshotHabits { DamagedReplies = 0.04, MissingReplies = 0.02 } };
        using Wired rig = Spinning(noisy);
        rig.Device.Link.Clear();

        rig.Run(10);

        LinkHealth replies = rig.Device.Link.Escs[0];
        Assert.That((replies.DamagedFrames, replies.LostFrames), Is.EqualTo((0.98 * 400 * 31 / 32, 200)).Within(20).Percent);
        Assert.That(replies.GoodFrames + replies.DamagedFrames + replies.LostFrames, Is.EqualTo(10_000).Within(10));
        Assert.That(rig.Since(10, Channel.Speed).Select(reading => reading.Value), Has.All.EqualTo(rig.Unit.Motor.SpeedRadPerS).Within(2).Percent);
    }

    [Test]
    public void Frames_that_were_lost_lose_no_count()
    {
        using Wired rig = new Wired(PicoRigs.OneArm).Tapped(out PicoTap tap).Open().Arm(StartupS);
        int frames = 0;
        tap.Rewrite = frame => ++frames % 100 < 30 ? null : frame;
        rig.Device.Link.Clear();

        rig.Run(0.95);

        Assert.That((rig.Device.Link.Escs[0].GoodFrames, rig.Device.Link.LostFrames), Is.EqualTo((950, 299)).Within(2));
    }

    [Test]
    public void The_board_stops_every_motor_within_its_timeout_and_stays_stopped()
    {
        using Wired rig = new Wired(PicoRigs.FourArms, arms: 4).Open().Arm(StartupS);
        rig.Hold(0, 0.4, arm: 0).Hold(0, 0.4, arm: 1).Hold(0, 0.4, arm: 2).Hold(0.3, 0.4, arm: 3);

        Assert.That(rig.Hang(0.085).World.Units.Select(unit => unit.Motor.IsDriven), Has.All.True);
        Assert.That(rig.Hang(0.012).World.Units.Select(unit => unit.Motor.IsDriven), Has.All.False);
        Assert.That(rig.Run(0.1).World.Units.Select(unit => unit.Motor.Powered), Has.All.False);
        Assert.That(rig.Device.Fault?.Kind, Is.EqualTo(DeviceFaultKind.LinkLost));
    }

    [Test]
    public void The_board_holds_the_speed_limit_by_itself_and_the_channel_is_named()
    {
        var manyPoles = new UnitTruth { Dshot = new DshotHabits { MotorPoles = 28 } };
        using Wired rig = new Wired(PicoRigs.FourArms, arms: 4, truth: manyPoles).Open().Arm(StartupS);

        rig.Hold(1, 0.8, arm: 0);

        Assert.That(rig.Device.Fault?.Message, Does.Contain("the speed on channel 3 passed max_speed").And.Contain("pole count"));
    }

    [TestCase(PicoRigs.OneArm, "{ type = 'bench-board', port = 'a' }", "pico-board on a: this is an Arduino bench board (protocol version 1)")]
    [TestCase("{ type = 'bench-board', port = 'a' }", PicoRigs.OneArm, "bench-board on a: this is a Pico bench board (protocol version 2)")]
    public void The_other_kind_of_board_is_refused_and_named(string described, string plugged, string words)
    {
        using var rig = new Wired(described, twins: plugged);

        Assert.That(() => rig.Open(), Throws.TypeOf<DeviceException>().With.Message.StartsWith(words).And.Message.Contains(plugged.Split('\'')[1]));
        Assert.That(rig.Readings, Is.Empty);
    }

    [TestCase("outputs = []", "this device has no outputs")]
    [TestCase("outputs = [{ channel = 4, arm = 0, esc = 'pwm' }]", "channel must be a whole number from 0 to 3")]
    [TestCase("outputs = [{ channel = 0, arm = 0, esc = 'pwm' }, { channel = 0, arm = 1, esc = 'pwm' }]", "is already used")]
    [TestCase("outputs = [{ channel = 0, arm = 0, esc = 'dshot1200' }]", "esc cannot be \"dshot1200\"")]
    [TestCase("outputs = [{ channel = 0, arm = 0, esc = 'dshot300', esc_rate = '400 Hz' }]", "esc_rate is only for esc = \"pwm\"")]
    [TestCase("outputs = [{ channel = 0, arm = 0, esc = 'pwm', telemetry = [] }]", "telemetry comes only from a DShot ESC")]
    [TestCase("adc_reference = '5 V', outputs = [{ channel = 0, arm = 0, esc = 'pwm' }]", "adc_reference is \"5 V\", out of range")]
    [TestCase("voltage_scale = '7.8 V', outputs = [{ channel = 0, arm = 0, esc = 'pwm' }]", "puts max_voltage at or beyond the end")]
    [TestCase("thrust_scale = '1 N', outputs = [{ channel = 0, arm = 0, esc = 'pwm' }, { channel = 1, arm = 1, esc = 'pwm' }]", "sensor_arm")]
    public void A_section_that_cannot_be_meant_is_refused(string keys, string words) =>
        Assert.That(() => Wired.Read($"{{ type = 'pico-board', port = 'a', {keys} }}", arms: 2), Throws.Exception.With.Message.Contains(words));

    private static Wired Spinning(UnitTruth truth = null) => new Wired(PicoRigs.OneArm, truth: truth).Open().Arm(StartupS).Hold(1.5, 0.5);
}
