using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CsCheck;
using HilBench.Autopilots.ArduPilot;
using HilBench.Autopilots.Links;
using HilBench.Autopilots.Mavlink;
using HilBench.Autopilots.Px4;
using HilBench.Files;
using HilBench.Flight;

namespace HilBench.Autopilots.Tests;

/// <summary>Against what the real autopilots sent and accepted, and against any bytes at all.</summary>
internal sealed class CodecTests
{
    private static readonly Gen<Vec3> Vectors = Gen.Select(Gen.Double[-1e4, 1e4], Gen.Double[-1e4, 1e4], Gen.Double[-1e4, 1e4], (x, y, z) => new Vec3(x, y, z));

    [Test]
    public void ArduPilots_own_packets_are_read_as_it_meant_them()
    {
        JsonNode[] packets = Trace("ardupilot", "fc>sim");
        foreach (JsonNode packet in packets)
        {
            double[] pulses = new double[16];

            ServoFrame? frame = ArduPilotPackets.ReadServos(Bytes(packet), pulses);

            Assert.That(frame, Is.EqualTo(new ServoFrame((int)packet["decoded"]["frame_rate"], (uint)packet["decoded"]["frame_count"])));
            Assert.That(pulses, Is.EqualTo(packet["decoded"]["pwm"].AsArray().Select(pulse => (double)pulse)));
        }

        Assert.That(packets, Has.Length.EqualTo(13));
    }

    [Test]
    public void A_reply_is_one_that_ArduPilot_accepted_but_for_its_zeros_and_the_pace()
    {
        JsonNode[] replies = Trace("ardupilot", "sim>fc");
        foreach (string accepted in replies.Select(reply => Encoding.ASCII.GetString(Bytes(reply))))
        {
            double[] n = NumbersIn(accepted);
            var sample = new SensorSample(
                n[0], new(n[1], n[2], n[3]), new(n[4], n[5], n[6]), new(n[7], n[8], n[9]), new(n[14], n[15], n[16]),
                new Rotation(n[10], new(n[11], n[12], n[13])));

            string ours = Reply(sample).Replace(",\"no_time_sync\":1", "", StringComparison.Ordinal);

            Assert.That(Regex.Replace(ours, @"-?\d[\d.e-]*", "N"), Is.EqualTo(Regex.Replace(accepted, @"-?\d[\d.e-]*", "N")));
            Assert.That(NumbersIn(ours), Is.EqualTo(n).Within(1e-6));
        }

        Assert.That(replies, Has.Length.EqualTo(12));
    }

    [Test]
    public void PX4s_own_stream_is_read_as_it_meant_it()
    {
        JsonNode[] packets = Trace("px4", "fc>sim");
        var reader = new MavlinkReader();
        Feed(reader, [.. packets.SelectMany(Bytes)]);
        foreach (string meant in packets.Select(packet => (string)packet["decoded"]))
        {
            Assert.That(reader.Next(), Is.True);
            Assert.That(reader.Id.ToString(), Is.EqualTo(meant.Split(' ')[0].Replace("_", "", StringComparison.Ordinal)).IgnoreCase);
            if (reader.Id == MessageId.HilActuatorControls && reader.As<HilActuatorControls>() is var read)
            {
                Floats16 controls = read.Controls;
                Assert.That((double[])[read.TimeMicros, .. ((Span<float>)controls).ToArray(), read.Mode, read.Flags], Is.EqualTo(NumbersIn(meant)));
            }
        }

        Assert.That((packets.Length, reader.SkippedBytes, reader.Next()), Is.EqualTo((32, 0L, false)));
    }

    [Test]
    public void Sensors_and_GPS_are_the_very_bytes_that_PX4_accepted()
    {
        JsonNode[] packets = Trace("px4", "sim>fc");
        foreach (JsonNode packet in packets)
        {
            (byte[] accepted, double[] n, byte[] ours) = (Bytes(packet), NumbersIn((string)packet["decoded"]), new byte[MavlinkFrame.MaxBytes]);
            Floats3 At(int i) => new((float)n[i], (float)n[i + 1], (float)n[i + 2]);

            int length = ((string)packet["decoded"]).StartsWith("HIL_GPS", StringComparison.Ordinal)
                ? MavlinkFrame.Write(ours, Gps(n), accepted[4], 1, 51)
                : MavlinkFrame.Write(
                    ours, new HilSensor((ulong)n[0], At(1), At(4), At(7), (float)n[10], (float)n[11], (float)n[12], (float)n[13], (uint)n[14]),
                    accepted[4], 1, 51);

            Assert.That(ours[..length], Is.EqualTo(accepted));
        }

        Assert.That(packets, Has.Length.EqualTo(33));
        static HilGps Gps(double[] n) => new(
            (ulong)n[0], (int)n[2], (int)n[3], (int)n[4], (ushort)n[5], (ushort)n[6], (ushort)n[7], (short)n[8], (short)n[9], (short)n[10],
            (ushort)n[11], (byte)n[1], (byte)n[12]);
    }

    // Written by pymavlink from MAVLink's common.xml, for system 1 and component 1.
    [Test]
    public void The_ground_stations_messages_are_those_of_MAVLinks_own_generator()
    {
        var target = new Target(7, new(1, 2, -3), default, default, 0.5f, 0, Target.OnlyPositionAndYaw);
        byte[][] ours =
        [
            AutopilotPeer.Frame(Heartbeat.OfGroundStation),
            AutopilotPeer.Frame(new CommandLong(1, 2, 3, 4, 5, 6, 7, MavCommand.Arm, 1, 2)),
            AutopilotPeer.Frame(new SetPositionTarget(target, 1, 2, Target.LocalNedFrame)),
            AutopilotPeer.Frame(new PositionTarget(target, Target.LocalNedFrame)),
            AutopilotPeer.Frame(new LocalPosition(7, new(1, 2, -3), new(4, 5, 6))),
            AutopilotPeer.Frame(new AttitudeTarget(7, 1, new(2, 3, 4))),
            AutopilotPeer.Frame(new CommandAck(MavCommand.TakeOff, 4)),
            AutopilotPeer.Frame(new StatusText(2, default)),
        ];

        Assert.That(ours.Select(Convert.ToHexStringLower), Is.EqualTo(new[]
        {
            "fd0900000001010000000000000006080004030a80",
            "fd2000000001014c00000000803f0000004000004040000080400000a0400000c0400000e04090010102525e",
            "fd350000000101540000070000000000803f00000040000040c00000000000000000000000000000000000000000000000000000003f00000000f809010201b75f",
            "fd330000000101550000070000000000803f00000040000040c00000000000000000000000000000000000000000000000000000003f00000000f80901235c",
            "fd1c0000000101200000070000000000803f00000040000040c0000080400000a0400000c0405bde",
            "fd140000000101530000070000000000803f000000400000404000008040621a",
            "fd0300000001014d00001600044c88",
            "fd010000000101fd000002388e",
        }));
    }

    [Test]
    public void PX4s_sensors_show_where_the_vehicle_is_and_how_it_is_turned()
    {
        // 100 m north, 50 m east and 10 m up, with the nose to the east. A degree of latitude is 111.2 km, and 10 m are 1.15 hPa.
        var sample = new SensorSample(0, default, default, new(100, 50, -10), new(1, -2, 3), Rotation.About(Vec3.UnitZ, Math.PI / 2));
        var sensors = new Px4Sensors(1);

        (HilGps gps, HilSensor sensor) = (sensors.ReadGps(0, sample), sensors.Read(0, sample, 0));

        Assert.That(new[] { gps.LatitudeE7 - 473977420, gps.LongitudeE7 - 85455940 }, Is.EqualTo(new[] { 8993, 6643 }).Within(6));
        Assert.That(new[] { gps.AltitudeMm / 10, gps.NorthCmPerS, gps.EastCmPerS, gps.DownCmPerS }, Is.EqualTo(new[] { 49800, 100, -200, 300 }).Within(5));
        Assert.That(sensor.PressureHPa, Is.EqualTo(955.98 - 1.15).Within(0.03));
        Assert.That(new[] { sensor.FieldGauss.X, sensor.FieldGauss.Y, sensor.FieldGauss.Z }, Is.EqualTo(new[] { 0.01, -0.215, 0.43 }).Within(0.01));
    }

    [Test]
    public void Any_reply_is_JSON_with_the_numbers_that_it_was_given() => Gen.Select(Vectors, Vectors, Vectors).Check(drawn =>
    {
        (Vec3 gyro, Vec3 position, Vec3 velocity) = drawn;

        PeerView view = AutopilotPeer.ViewOf(Encoding.ASCII.GetBytes(Reply(new(1, gyro, 1e300 * gyro, position, velocity, Rotation.Identity))));

        Assert.That((view.Gyro - gyro).Length + (view.Position - position).Length + (view.Velocity - velocity).Length, Is.LessThan(3e-6));
    });

    [Test]
    public void Only_a_packet_of_the_right_length_and_magic_is_ArduPilots() =>
        Gen.Select(AnyOf<ushort>(18458, 29569, 7), AnyOf(0, 5, 6, 37, 38, 39, 70, 71).SelectMany(length => Gen.Byte.Array[length]))
            .Check(drawn =>
            {
                (ushort magic, byte[] rest) = drawn;

                ServoFrame? frame = ArduPilotPackets.ReadServos([.. BitConverter.GetBytes(magic), .. rest], new double[16]);

                Assert.That(frame is not null, Is.EqualTo((magic, rest.Length) is (18458, 38) or (29569, 70)));
            });

    [Test]
    public void Frames_come_through_whole_however_the_stream_is_cut() => Gen.Select(Gen.ULong.Array[1, 200], Gen.Int[1, 400]).Check(
        drawn =>
        {
            (ulong[] times, int cut) = drawn;
            var reader = new MavlinkReader();
            var read = new List<ulong>();

            foreach (byte[] piece in times.SelectMany(time => AutopilotPeer.ControlsFrame(time, [0.5])).Chunk(cut))
            {
                for (Feed(reader, piece); reader.Next();)
                {
                    read.Add(reader.As<HilActuatorControls>().TimeMicros);
                }
            }

            Assert.That(read, Is.EqualTo(times).AsCollection);
        },
        cases: 30);

    [Test]
    public void No_flipped_bit_makes_other_controls()
    {
        byte[] good = AutopilotPeer.ControlsFrame(123456, [0.5, 0.25]);
        for (int bit = 0; bit < 8 * good.Length; bit++)
        {
            byte[] damaged = [.. good, .. new byte[MavlinkFrame.MaxBytes]];
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            var reader = new MavlinkReader();

            Feed(reader, damaged);

            Assert.That(reader.Next() && reader.Id == MessageId.HilActuatorControls, Is.False, $"bit {bit}");
        }
    }

    [Test]
    public void After_any_rubbish_the_reader_finds_the_stream_again() =>
        Gen.OneOf(Gen.Byte, AnyOf<byte>(0xFD, 0, 1, 93)).Array[0, 600].Check(rubbish =>
        {
            var reader = new MavlinkReader();
            ulong last = 0;

            for (Feed(reader, [.. rubbish, .. Enumerable.Range(1, 5).SelectMany(time => AutopilotPeer.ControlsFrame((ulong)time, [1]))]); reader.Next();)
            {
                last = reader.Id == MessageId.HilActuatorControls ? reader.As<HilActuatorControls>().TimeMicros : last;
            }

            Assert.That(last, Is.EqualTo(5));
        });

    [TestCase(null, "127.0.0.1:9002")]
    [TestCase("9012", "127.0.0.1:9012")]
    [TestCase("192.0.2.7", "192.0.2.7:9002")]
    [TestCase("0.0.0.0:5", "0.0.0.0:5")]
    public void An_address_is_the_loopback_unless_another_is_named(string? text, string expected) =>
        Assert.That(Sockets.ParseAddress(text, 9002, "--listen").ToString(), Is.EqualTo(expected));

    [Test]
    public void What_is_no_address_is_refused([Values("", "70000", "127.1", "localhost", "::1", "127.0.0.1:", "127.0.0.1:-1")] string text) =>
        Assert.That(() => Sockets.ParseAddress(text, 9002, "--listen"), Throws.TypeOf<InputException>().With.Message.Contains("127.0.0.1:9002"));

    private static Gen<T> AnyOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    private static JsonNode[] Trace(string autopilot, string direction) =>
    [
        .. File.ReadLines(Checkout.Shared($"traces/{autopilot}-exchange.jsonl")).Select(line => JsonNode.Parse(line))
            .Where(packet => (string)packet["dir"] == direction),
    ];

    private static byte[] Bytes(JsonNode packet) => Convert.FromHexString((string)packet["hex"]);

    private static double[] NumbersIn(string text) =>
        [.. Regex.Matches(text, @"(?<=[:\[, ])-?\d[\d.e-]*").Select(number => double.Parse(number.Value, CultureInfo.InvariantCulture))];

    private static string Reply(in SensorSample sample)
    {
        byte[] packet = new byte[ArduPilotPackets.MaxBytes];
        return Encoding.ASCII.GetString(packet, 0, ArduPilotPackets.WriteSensors(packet, sample));
    }

    private static void Feed(MavlinkReader reader, byte[] bytes)
    {
        bytes.CopyTo(reader.Room());
        reader.Added(bytes.Length);
    }
}
