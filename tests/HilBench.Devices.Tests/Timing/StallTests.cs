using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.VirtualRig;

namespace HilBench.Devices.Tests.Timing;

/// <summary>
/// Each sensor is given a known wave, so that a sample's value tells when it was true. Stalls of up to 1 s then strike at random,
/// and every sample that has a time must have the right one.
/// </summary>
public sealed class StallTests
{
    private const long TickMicros = 5000;
    private const double WaveRadPerS = 13;
    private const string Board = "{ type = 'bench-board', port = 'a', timeout = '1 s', voltage_scale = '7.8 V' }";
    private const string Pico = "{ type = 'pico-board', port = 'a', voltage_scale = '11 V', outputs = [{ channel = 0, esc = 'dshot300' }] }";
    private const string Vesc = "{ type = 'vesc', port = 'a', timeout = '200 ms' }";
    private const string Servo = "{ type = 'dynamixel', port = 'a', baud = 1000000, servos = [{ id = 1 }] }";
    private const string Kiss = "{ type = 'kiss', port = 'a' }";
    private const string Ina = "{ type = 'ina236', shunt = '2 mohm' }";
    private const string Ads = "{ type = 'ads1115', inputs = [{ pin = 0, voltage_scale = '11 V' }] }";
    private const string Cell = "{ type = 'hx711', data_pin = 5, clock_pin = 6, thrust_scale = '1e-5 N', cell_rate = '80 Hz' }";

    public enum Stall
    {
        /// <summary>The whole process, between two ticks or at any step of one.</summary>
        Host,

        /// <summary>The far end, or both threads of the portable link, while the loop runs on.</summary>
        FarEnd,

        /// <summary>The portable link's reading thread alone.</summary>
        Reader,

        /// <summary>The whole process, whose link's threads wake after the loop does.</summary>
        HostThenLink,

        /// <summary>The workers alone.</summary>
        Workers,
    }

    private static IEnumerable<TestCaseData> Cases()
    {
        Stall[] serial = [Stall.Host, Stall.FarEnd, Stall.Reader, Stall.HostThenLink], header = [Stall.Host, Stall.Workers];
        (string Device, Channel Channel, double Amplitude, Stall[] Stalls)[] sensors =
        [
            (Board, Channel.Voltage, 6, serial), (Vesc, Channel.Voltage, 12, serial), (Vesc, Channel.Current, 12, serial),
            (Pico, Channel.Voltage, 6, [Stall.Host, Stall.Reader]),
            (Servo, Channel.Tilt, 1, serial), (Kiss, Channel.Voltage, 1, serial),
            (Ina, Channel.Voltage, 6, header), (Ads, Channel.Voltage, 6, header), (Cell, Channel.Thrust, 20, header),
        ];
        return from sensor in sensors
               from stall in sensor.Stalls
               select new TestCaseData(sensor.Device, $"{sensor.Channel}", sensor.Amplitude, stall)
                   .SetArgDisplayNames(sensor.Device.Split('\'')[1], $"{sensor.Channel}", $"{stall}");
    }

    [TestCaseSource(nameof(Cases))]
    public void No_stall_moves_a_time_by_more_than_a_tick(string device, string channelName, double amplitude, Stall stall)
    {
        Channel channel = Enum.Parse<Channel>(channelName);
        using Wired rig = new Wired(device).Open();
        double zero = rig.Run(1).Mean(channel);
        double Wave(long micros) => amplitude * Math.Sin(WaveRadPerS * Micros.ToSeconds(micros));
        rig.World.Add(new Each(now => rig.Unit.Sensors.Hang(channel, Wave(now))));
        int start = rig.Run(0.1).Readings.Count;
        double Miss(Reading sample) => Math.Abs(sample.Value - zero - Wave(sample.TimeMicros.Value));
        Reading[] Samples() => [.. rig.Readings.Skip(start).Where(sample => sample.Channel == channel && !sample.Suspect)];

        rig.Run(2);
        Assert.That(Samples().Select(sample => sample.TimeMicros), Has.None.Null, "without a stall, every sample has its time");
        double unstalledMiss = Samples().Max(Miss), tick = amplitude * WaveRadPerS * Micros.ToSeconds(TickMicros);
        start = rig.Readings.Count;
        RunWithStalls(rig, stall);

        Reading[] timed = [.. Samples().Where(sample => sample.TimeMicros is not null)];
        Assert.That((timed.Max(Miss) - unstalledMiss) / tick, Is.LessThanOrEqualTo(1), "ticks");
        Assert.That(timed.Select(sample => sample.TimeMicros), Is.Ordered);
        Assert.That(timed, Has.Length.GreaterThan(0.7 * 30 * 0.3e6 / rig.Settings[0].Measures.First().PeriodMicros), "between the stalls");
    }

    [TestCase(Board, "Voltage")]
    [TestCase(Vesc, "Voltage")]
    [TestCase(Vesc, "Current")]
    [TestCase(Servo, "Tilt")]
    [TestCase(Kiss, "Voltage")]
    public void An_adapter_that_always_holds_bytes_for_16_ms_is_no_stall(string device, string channel)
    {
        using var rig = new Wired(device);
        var adapter = new SlowAdapter(rig.Virtual.OpenSerial(((SerialDeviceSettings)rig.Settings[0]).Serial));
        rig.World.Add(new Each(adapter.Step));
        rig.Hardware.Port = adapter;
        int start = rig.Open().Run(1).Readings.Count;

        Reading[] samples = [.. rig.Run(5).Readings.Skip(start).Where(sample => $"{sample.Channel}" == channel)];

        Assert.That(samples.Count(sample => sample.TimeMicros is not null), Is.GreaterThan(Math.Max(100, 0.95 * samples.Length)));
    }

    [Test]
    public void A_tachometer_is_right_through_stalls_even_where_the_kernel_drops_edges()
    {
        using Wired rig = new Wired("{ type = 'tachometer', pin = 4, tachometer_pulses = 20 }", twins: "").Open();
        static double Speed(long micros) => 600 + (300 * Math.Sin(WaveRadPerS * Micros.ToSeconds(micros)));
        long next = rig.World.NowMicros;
        rig.World.Add(new Each(now =>
        {
            for (; next <= now; next += Micros.FromSeconds(2 * Math.PI / 20 / Speed(next)))
            {
                rig.Virtual.Interrupt(next, rig.Virtual.Pins[4].Pulse);
            }
        }));
        int start = rig.Run(0.1).Readings.Count;

        RunWithStalls(rig, Stall.Host);

        double worst = rig.Readings.Skip(start).Max(sample => Math.Abs(sample.Value - Speed(sample.TimeMicros.Value)));
        Assert.That(worst / (300 * WaveRadPerS), Is.LessThan(0.001), "seconds");
    }

    [Test]
    public void A_board_that_obeys_a_command_in_its_own_past_logs_no_effect_before_the_cause()
    {
        using Wired rig = new Wired(Board).Open().Arm(1.5);

        // The host's time passes and the board's does not. The board then takes the command, and makes up the time.
        rig.Hardware.SkewMicros = 400_000;
        long commandedAt = rig.Hardware.NowMicros;
        rig.Hold(0.005, throttle: 0.5).Hang(0.4).Hardware.SkewMicros = 0;
        rig.Run(0.5);

        Reading[] turning = [.. rig.Readings.Where(sample => sample is { Channel: Channel.Speed, Value: > 0, TimeMicros: not null })];
        Assert.That(turning.Min(sample => sample.TimeMicros), Is.InRange(commandedAt - TickMicros, commandedAt + TickMicros));
    }

    private static void RunWithStalls(Wired rig, Stall stall)
    {
        var random = new Random(1);
        TappedHardware host = rig.Hardware;
        void Pause(double seconds)
        {
            (host.Preempt, host.WorkersAreStalled) = (() => { }, true);
            rig.Hang(seconds);
            host.WorkersAreStalled = false;
        }

        for (int i = 0; i < 30; i++)
        {
            double seconds = i == 0 ? 1 : 0.003 * Math.Pow(1 / 0.003, random.NextDouble());
            int stepsToGo = random.Next(1, 120);
            switch (stall)
            {
                case Stall.Host when i % 4 == 0:
                    Pause(seconds);
                    break;
                case Stall.Host:
                    host.Preempt = () => (--stepsToGo == 0 ? Pause : (Action<double>)null)?.Invoke(seconds);
                    break;
                case Stall.HostThenLink:
                    (host.HoldsIncoming, host.HoldsOutgoing) = (true, i % 2 == 0);
                    rig.Run(0.005);
                    Pause(seconds);
                    rig.Run(0.005);
                    break;
                default:
                    (host.HoldsIncoming, host.HoldsOutgoing, host.WorkersAreStalled) = (true, stall == Stall.FarEnd, true);
                    rig.Run(seconds);
                    break;
            }

            (host.HoldsIncoming, host.HoldsOutgoing, host.WorkersAreStalled) = (false, false, false);
            for (int tick = 60 + random.Next(10); tick > 0; tick--)
            {
                rig.Run(0.005);
            }
        }
    }

    private sealed class SlowAdapter(ISerialLink line) : ISerialLink
    {
        private readonly ByteQueue released = new(4096);

        public string Failure => null;

        public void Step(long nowMicros)
        {
            Span<byte> held = stackalloc byte[1024];
            released.TryWrite(held[..(nowMicros % 16_000 == 0 ? line.Read(held) : 0)]);
        }

        public int Read(Span<byte> buffer) => released.Read(buffer);

        public void Write(ReadOnlySpan<byte> frame) => line.Write(frame);

        public void Dispose() => line.Dispose();
    }

    private sealed class Each(Action<long> step) : ISteppable
    {
        public void Step(long nowMicros) => step(nowMicros);
    }
}
