using System.Runtime.InteropServices;
using CsCheck;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.Devices.Tests.BenchBoard;

namespace HilBench.Devices.Tests.PicoBoard;

public sealed class PicoCodecTests
{
    private const string Examples = "frames-v2.txt";

    private static readonly Gen<byte> AnyByte = Gen.Frequency((1, Gen.Const((byte)0)), (2, Gen.Byte));

    private static readonly Gen<BoardFrame> AnyFrame = Gen.Select(
        AnyByte, Gen.UShort, AnyByte.Array[0, 91], (type, sequence, payload) => new BoardFrame((FrameType)type, sequence, Convert.ToHexString(payload)));

    [Test]
    public void Every_shared_frame_is_written_and_read_as_the_file_has_it([Values("arm", "output", "configure", "telemetry")] string kind)
    {
        foreach (FrameExample example in FrameExample.Read(Examples, kind))
        {
            BoardFrame frame = Describe(kind, example.Numbers);

            Assert.That(frame.Encode(), Is.EqualTo(example.Bytes), $"{example}");
            Assert.That(Decode(example.Bytes), Is.EqualTo(new[] { frame }), $"{example}");
        }
    }

    [Test]
    public void The_twin_counts_the_shared_frames_that_are_damaged_or_no_command()
    {
        using Wired rig = new Wired(PicoRigs.OneArm).Open();
        FrameExample[] bad = [.. FrameExample.Read(Examples, "refused"), .. FrameExample.Read(Examples, "damaged")];

        Array.ForEach(bad, example => rig.Cable().Write(example.Bytes));
        rig.Run(0.05);

        Assert.That(rig.Device.Link.DamagedFrames, Is.EqualTo(bad.Length));
    }

    [Test]
    public void Frames_of_any_length_come_through_noise() => Gen.Select(AnyByte.Array[0, 200], AnyFrame).Array[1, 4].Check(parts =>
    {
        byte[] stream = [.. parts.SelectMany(part => part.Item1.Concat(part.Item2.Encode()))];

        Assert.That(Decode(stream), Is.EqualTo(parts.Select(part => part.Item2)));
    });

    [Test]
    public void Any_throttle_is_stop_or_within_the_range_that_holds_no_special_command() =>
        Gen.OneOf(Gen.Double, Gen.Double[-0.001, 0.002], Gen.Double[0, 1.001], Gen.Double.Special).Check(throttle =>
            Assert.That(Dshot.Throttle(throttle), throttle > 0 ? Is.InRange(1, 2000) : Is.Zero));

    [Test]
    public void No_telemetry_makes_the_driver_throw_or_publish_what_is_no_number() => AnyByte.Array[71].Array[1, 12].Check(
        payloads =>
        {
            using Wired rig = new Wired(PicoRigs.FourArms, arms: 4).Tapped(out PicoTap tap).Open();
            int next = 0;
            tap.Rewrite = _ => MemoryMarshal.Read<PicoTelemetryMessage>(payloads[next++ % payloads.Length]);

            rig.Run(0.02);

            Assert.That(rig.Readings.Select(reading => double.IsFinite(reading.Value)), Has.All.True);
        },
        cases: 40);

    private static List<BoardFrame> Decode(byte[] bytes) => BoardFrame.Decode(new BoardFrameDecoder(BoardProtocol.Pico), bytes);

    private static BoardFrame Describe(string kind, long[] f)
    {
        ushort U(int i) => (ushort)f[i];
        static PerChannel<T> Four<T>(int first, int each, Func<int, T> read)
            where T : unmanaged => new(read(first), read(first + each), read(first + (2 * each)), read(first + (3 * each)));
        EscReport Esc(int i) => new((uint)f[i], U(i + 1), (byte)f[i + 2], (byte)f[i + 3], (byte)f[i + 4], (CoarseType)f[i + 5], (byte)f[i + 6]);
        return kind switch
        {
            "arm" => BoardFrame.Of(FrameType.PicoArm, U(0), new PicoArmMessage(
                U(1), U(2), U(3), U(4), Four(5, 5, i => new ChannelSetup((EscMode)f[i], U(i + 1), U(i + 2), U(i + 3), (uint)f[i + 4])))),
            "output" => BoardFrame.Of(FrameType.PicoOutput, U(0), new PicoOutputMessage(Four(1, 2, i => new OutputMessage(U(i), U(i + 1))))),
            "configure" => BoardFrame.Of(FrameType.PicoConfigure, U(0), Four(1, 1, i => (EscMode)f[i])),
            _ => BoardFrame.Of(FrameType.PicoTelemetry, U(0), new PicoTelemetryMessage(
                (uint)f[1], (BoardStatus)f[2], (BoardStopCause)f[3], (byte)f[4], U(5), U(6), U(7), U(8), U(9), U(10), (int)f[11], (int)f[12],
                Four(13, 7, Esc))),
        };
    }
}
