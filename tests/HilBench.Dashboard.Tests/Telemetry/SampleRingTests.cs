using HilBench.Dashboard.Telemetry;

namespace HilBench.Dashboard.Tests.Telemetry;

public sealed class SampleRingTests
{
    [Test]
    public void A_reader_gets_each_row_once_and_loses_only_the_oldest()
    {
        var ring = new SampleRing(width: 1, capacity: 4);
        Assert.That(ring.Latest, Is.Null);

        Write(ring, 0, 2);
        (double[][] first, long next) = ring.Read(0);
        Write(ring, 2, 10);

        Assert.That(first.Select(row => row[0]), Is.EqualTo(new double[] { 0, 1 }));
        Assert.That(ring.Read(next).Rows.Select(row => row[0]), Is.EqualTo(new double[] { 7, 8, 9 }));
        Assert.That(ring.Read(10).Rows, Is.Empty);
    }

    [Test]
    public void A_reader_never_sees_half_of_a_row()
    {
        var ring = new SampleRing(width: 64, capacity: 4);
        var writing = Task.Run(() => Write(ring, 0, 2_000_000));
        int torn = 0;

        while (!writing.IsCompleted)
        {
            (double[][] rows, long next) = ring.Read(0);
            torn += rows.Where((row, i) => row.AsSpan().ContainsAnyExcept(next - rows.Length + i)).Count();
        }

        Assert.That(torn, Is.Zero);
    }

    private static void Write(SampleRing ring, int from, int to)
    {
        for (int number = from; number < to; number++)
        {
            ring.Next.Fill(number);
            ring.Commit();
        }
    }
}
