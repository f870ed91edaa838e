using CsCheck;
using HilBench.Devices.Dynamixel;
using HilBench.Devices.Kiss;
using HilBench.Devices.Vesc;

namespace HilBench.Devices.Tests.Serial;

public sealed class FrameScannerTests
{
    private const int Cases = 1000;

    // Rich in the bytes that begin frames and call for stuffing.
    private static readonly Gen<byte> Tricky = Gen.OneOf(Gen.Byte, OneOf(0xFF, 0xFF, 0xFD, 0x00, 0x02, 0x03));
    private static readonly Gen<byte[]> Noise = Tricky.Array[0, 80];
    private static readonly Gen<int> ChunkSize = Gen.Int[1, 70];

    [Test]
    public void Every_whole_dynamixel_packet_is_found_among_noise_and_cut_packets() =>
        Gen.Select(Gen.Select(Noise, Tricky.Array[0, 200], Gen.Double[0, 0.7]).Array[1, 5], ChunkSize).Check(
            script =>
            {
                var frames = new DynamixelFrames();
                List<string> found = Feed(
                    script.Item1.SelectMany(part => Among(part.Item1, Dynamixel(part.Item2), Dynamixel([9, .. part.Item2]), part.Item3)),
                    script.Item2,
                    link => frames.TryRead(link, out DynamixelPacket packet) ? Hex.Text(packet.Parameters) : null);

                Assert.That(found, Is.EqualTo(script.Item1.Select(part => Hex.Text(part.Item2))));
            },
            Cases);

    [Test]
    public void Every_whole_vesc_frame_is_found_among_noise_and_cut_frames() =>
        Gen.Select(Gen.Select(Noise, Gen.Byte.Array[1, VescFrames.MaxPayloadBytes - 1], Gen.Double[0, 0.7]).Array[1, 5], ChunkSize).Check(
            script =>
            {
                var frames = new VescFrames();
                List<string> found = Feed(
                    script.Item1.SelectMany(part => Among(part.Item1, Vesc(part.Item2), Vesc([9, .. part.Item2]), part.Item3)),
                    script.Item2,
                    link => frames.TryRead(link, out ReadOnlySpan<byte> payload) ? Hex.Text(payload) : null);

                Assert.That(found, Is.EqualTo(script.Item1.Select(part => Hex.Text(part.Item2))));
            },
            Cases);

    [Test]
    public void Kiss_frames_are_found_after_noise_and_a_cut_frame_and_none_is_invented() =>
        Gen.Select(Noise, Noise, Gen.Select(Gen.Int[0, 9000], Gen.Int[0, 1500]).Array[8], Gen.Int[0, 7], ChunkSize).Check(
            script =>
            {
                KissFrame[] sent = [.. script.Item3.Select(
                    (each, i) => new KissFrame(35, 24.5, each.Item1 / 100.0, 300 + i, each.Item2 * 100))];
                byte[][] bytes = [.. sent.Select(Kiss)];
                byte[][] pieces = [script.Item1, .. bytes[..4], bytes[4][..script.Item4], script.Item2, .. bytes[5..]];
                var frames = new KissFrames();
                List<string> found = Feed(
                    pieces.SelectMany(piece => piece),
                    script.Item5,
                    link => frames.TryRead(link, out KissFrame frame) ? frame.ToString() : null);

                // A cut frame that noise happens to complete with a fitting 8-bit CRC cannot be told from a good one.
                Assert.That(found[..4], Is.EqualTo(sent[..4].Select(frame => frame.ToString())));
                Assert.That(found[^2..], Is.EqualTo(sent[6..].Select(frame => frame.ToString())));
                Assert.That(found, Has.Count.EqualTo(7).Or.Count.EqualTo(script.Item4 >= 4 ? 8 : 7));
            },
            Cases);

    [Test]
    public void A_long_run_of_noise_gives_no_frame_and_no_exception()
    {
        byte[] noise = new byte[200_000];
        new Random(1).NextBytes(noise);
        (DynamixelFrames dynamixel, VescFrames vesc, KissFrames kiss) = (new(), new(), new());

        Assert.That(Feed(noise, 61, link => dynamixel.TryRead(link, out _) ? "frame" : null), Is.Empty);
        Assert.That(Feed(noise, 61, link => vesc.TryRead(link, out _) ? "frame" : null), Is.Empty);
        Assert.That(Feed([.. noise, .. new byte[100]], 61, link => kiss.TryRead(link, out _) ? "frame" : null), Is.Empty);
    }

    [Test]
    public void Any_payload_can_be_read_as_vesc_values_or_a_version() => Gen.Select(OneOf(0, 4, 50), Tricky.Array[0, 90]).Check(payload =>
        Assert.DoesNotThrow(() =>
        {
            byte[] bytes = [payload.Item1, .. payload.Item2];
            _ = VescFirmware.Parse(bytes);
            Array.ForEach(Enum.GetValues<VescField>(), field => _ = new VescValues(bytes)[field]);
        }));

    [Test]
    public void Each_run_of_bad_bytes_counts_as_one_damaged_frame()
    {
        var frames = new VescFrames();

        Feed(
            Hex.Bytes("02 01 04 40 85 03  02 01 04 40 84 03  02 01 04 40 84 03  55 55 55"),
            1,
            link => frames.TryRead(link, out _) ? "" : null);

        Assert.That(frames.Damaged, Is.EqualTo(2));
    }

    private static Gen<byte> OneOf(params byte[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    private static byte[] Among(byte[] noise, byte[] whole, byte[] other, double shareKept) =>
        [.. noise, .. other[..(int)(shareKept * other.Length)], .. whole];

    private static byte[] Dynamixel(byte[] parameters)
    {
        byte[] frame = new byte[1024];
        return frame[..DynamixelFrames.Encode(frame, 1, Instruction.Write, parameters)];
    }

    private static byte[] Vesc(byte[] payload)
    {
        byte[] frame = new byte[1024];
        return frame[..VescFrames.Encode(frame, payload)];
    }

    private static byte[] Kiss(KissFrame frame)
    {
        byte[] bytes = new byte[KissFrame.Bytes];
        frame.Encode(bytes);
        return bytes;
    }

    private static List<string> Feed(IEnumerable<byte> stream, int chunkSize, Func<ScriptedLink, string> read)
    {
        (ScriptedLink link, List<string> found) = (new(), []);
        foreach (byte[] chunk in stream.Chunk(chunkSize))
        {
            for (link.Deliver(chunk); read(link) is { } frame;)
            {
                found.Add(frame);
            }
        }

        return found;
    }
}
