using CsCheck;
using HilBench.Devices.BenchBoard;

namespace HilBench.Devices.Tests.BenchBoard;

public sealed class BoardCodecTests
{
    // Zeros are what COBS has to work on, so a third of the bytes are zeros.
    private static readonly Gen<byte> AnyByte = Gen.Frequency((1, Gen.Const((byte)0)), (2, Gen.Byte));

    private static readonly Gen<byte[]> Noise = Gen.OneOf(AnyByte.Array[0, 80], Gen.Byte.Array[0, 600]);

    private static readonly Gen<BoardFrame> AnyFrame = Gen.Select(
        AnyByte, Gen.UShort, AnyByte.Array[0, 43], (type, sequence, payload) =>
            new BoardFrame((FrameType)type, sequence, Convert.ToHexString(payload)));

    [Test]
    public void Every_shared_frame_is_written_and_read_as_the_file_has_it(
        [Values("hello", "stop", "arm", "output", "identity", "telemetry")] string kind)
    {
        foreach (FrameExample example in Examples(kind))
        {
            BoardFrame frame = Describe(kind, example);

            Assert.That(frame.Encode(), Is.EqualTo(example.Bytes), $"{example}");
            Assert.That(BoardFrame.Decode(new BoardFrameDecoder(), example.Bytes), Is.EqualTo(new[] { frame }), $"{example}");
        }
    }

    [Test]
    public void Every_damaged_shared_frame_is_counted_and_dropped()
    {
        foreach ((_, _, byte[] bytes) in Examples("damaged"))
        {
            var decoder = new BoardFrameDecoder();

            Assert.That(BoardFrame.Decode(decoder, bytes), Is.Empty);
            Assert.That(decoder.Damaged, Is.EqualTo(1));
        }
    }

    [Test]
    public void The_twin_counts_the_shared_frames_that_are_damaged_or_no_command()
    {
        using var rig = new TwinRig();
        rig.Connect();
        byte[][] bad = [.. Examples("refused").Concat(Examples("damaged")).Select(example => example.Bytes)];

        Array.ForEach(bad, bytes => rig.Cable.Write(bytes));
        rig.Idle(0.05);

        Assert.That(rig.Board.Link.DamagedFrames, Is.EqualTo(bad.Length));
    }

    [Test]
    public void Frames_come_through_wherever_the_stream_is_split() => Gen.Select(AnyFrame.Array[1, 5], Gen.Int[1, 60]).Check(sample =>
    {
        (BoardFrame[] frames, int chunk) = sample;
        var decoder = new BoardFrameDecoder();

        BoardFrame[] read = [.. frames.SelectMany(frame => frame.Encode()).Chunk(chunk).SelectMany(bytes => BoardFrame.Decode(decoder, bytes))];

        Assert.That(read, Is.EqualTo(frames));
        Assert.That(decoder.Damaged, Is.Zero);
    });

    [Test]
    public void Noise_between_frames_costs_none_and_makes_none() => Gen.Select(Noise, AnyFrame).Array[1, 4].Check(parts =>
    {
        byte[] stream = [.. parts.SelectMany(part => part.Item1.Concat(part.Item2.Encode()))];

        Assert.That(BoardFrame.Decode(new BoardFrameDecoder(), stream), Is.EqualTo(parts.Select(part => part.Item2)));
    });

    [Test]
    public void A_frame_cut_anywhere_is_dropped_and_the_next_is_read() => Gen.Select(AnyFrame, AnyFrame).Check(pair =>
    {
        (BoardFrame cut, BoardFrame next) = pair;
        byte[] whole = cut.Encode();
        for (int length = 0; length < whole.Length - 1; length++)
        {
            Assert.That(BoardFrame.Decode(new BoardFrameDecoder(), [.. whole[..length], .. next.Encode()]), Is.EqualTo(new[] { next }));
        }
    });

    [Test]
    public void No_flipped_bit_passes() => AnyFrame.Check(
        frame =>
        {
            byte[] bytes = frame.Encode();
            for (int bit = 8; bit < 8 * (bytes.Length - 1); bit++)
            {
                byte[] flipped = [.. bytes];
                flipped[bit / 8] ^= (byte)(1 << (bit % 8));
                Assert.That(BoardFrame.Decode(new BoardFrameDecoder(), flipped), Is.Empty);
            }
        },
        cases: 50);

    private static List<FrameExample> Examples(string kind) => FrameExample.Read("frames.txt", kind);

    private static BoardFrame Describe(string kind, FrameExample example)
    {
        long[] f = example.Numbers;
        ushort U(int i) => (ushort)f[i];
        BoardFrame frame = kind switch
        {
            "hello" => new(FrameType.Hello, U(0), ""),
            "stop" => new(FrameType.Stop, U(0), ""),
            "arm" => BoardFrame.Of(FrameType.Arm, U(0), new ArmMessage(U(1), U(2), U(3), U(4), U(5), U(6), U(7), (uint)f[8])),
            "output" => BoardFrame.Of(FrameType.Output, U(0), new OutputMessage(U(1), U(2))),
            "identity" => BoardFrame.Of(FrameType.Identity, U(0), new IdentityMessage((byte)f[1], (BoardCapabilities)f[2], U(3))),
            _ => BoardFrame.Of(FrameType.Telemetry, U(0), new TelemetryMessage(
                (uint)f[1], (BoardStatus)f[2], (BoardStopCause)f[3], U(4), U(5), U(6), (uint)f[7], U(8), U(9), U(10), (int)f[11], (int)f[12])),
        };
        return frame with { PayloadHex = frame.PayloadHex + example.NameHex };
    }
}
