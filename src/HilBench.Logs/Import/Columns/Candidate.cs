using System.Runtime.CompilerServices;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Import.Columns;

/// <summary>A column that may fill a role, and its numbers as the file has them.</summary>
internal sealed class Candidate(Header header, Meaning meaning)
{
    public const int MappedRank = 1000;

    private double[] values = [];
    private int count;
    private int expected = 16;

    public Header Header => header;

    public Role Role => meaning.Role;

    public int Rank => meaning.Rank;

    public string Unit => meaning.Unit;

    /// <summary>The motor that the column belongs to. Empty where it is everyone's, or the table has one.</summary>
    public string Motor { get; init; } = "";

    /// <summary>The table has this role for another motor too, even if <c>--map</c> left that column out.</summary>
    public bool HasSiblings { get; init; }

    public bool IsMapped => Rank == MappedRank;

    /// <summary>One for each row. NaN is "no reading".</summary>
    public ReadOnlySpan<double> Values => values.AsSpan(0, count);

    public int Readings { get; private set; }

    public int NonZeroReadings { get; private set; }

    public double Min { get; private set; } = double.PositiveInfinity;

    public double Max { get; private set; } = double.NegativeInfinity;

    /// <summary>A sensor that is not plugged in gives nothing, or zeros, or −1 throughout.</summary>
    public bool IsLive => NonZeroReadings > 0 && (Max > Min || Max > 0);

    /// <summary>The cells were times of day, which are now seconds.</summary>
    public bool HoldsClockTimes { get; set; }

    public LineTally Unreadable { get; private init; } = new();

    public void Reserve(int rows) => expected = rows + 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        if (count == values.Length)
        {
            Grow();
        }

        // No reading is this large, and squares and cubes of one would overflow. A clock in nanoseconds is still below it.
        bool isReading = Math.Abs(value) < 1e20;
        values[count++] = isReading ? value : double.NaN;
        if (isReading)
        {
            Readings++;
            NonZeroReadings += value == 0 ? 0 : 1;
            Min = value < Min ? value : Min;
            Max = value > Max ? value : Max;
        }
    }

    /// <summary>Up to about a thousand readings that are not zero, from all through the column, in rising order.</summary>
    public double[] Sample()
    {
        var sample = new List<double>();
        int stride = Math.Max(1, NonZeroReadings / 1000), skip = 0;
        foreach (double value in Values)
        {
            if (Math.Abs(value) > 0 && --skip < 0)
            {
                sample.Add(value);
                skip = stride - 1;
            }
        }

        return [.. sample.Order()];
    }

    /// <summary>The same column with only some of its rows.</summary>
    public Candidate Only(IEnumerable<int> rows)
    {
        var part =
            new Candidate(header, meaning) { Motor = Motor, HasSiblings = HasSiblings, HoldsClockTimes = HoldsClockTimes, Unreadable = Unreadable };
        foreach (int row in rows)
        {
            part.Add(values[row]);
        }

        return part;
    }

    private void Grow()
    {
        double[] larger = GC.AllocateUninitializedArray<double>(Math.Max(expected, count + (count / 2)));
        values.CopyTo(larger, 0);
        values = larger;
    }
}
