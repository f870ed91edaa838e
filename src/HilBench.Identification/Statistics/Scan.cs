using System.Numerics;

namespace HilBench.Identification;

/// <summary>Vectorised searches through a whole recording. Each gives the array's length where it finds nothing.</summary>
internal static class Scan
{
    public static int FirstOutside(double[] values, int from, double low, double high)
    {
        int i = from;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            var some = new Vector<double>(values, i);
            if (Vector.LessThanAny(some, Vector.Create(low)) || Vector.GreaterThanAny(some, Vector.Create(high)))
            {
                break;
            }
        }

        while (i < values.Length && values[i] >= low && values[i] <= high)
        {
            i++;
        }

        return i;
    }

    /// <summary>The first value, from one that is not the very first, that is further than a tolerance from the one before.</summary>
    public static int FirstJump(double[] values, int from, double tolerance)
    {
        int i = from;
        while (i + Vector<double>.Count <= values.Length
            && Vector.LessThanOrEqualAll(Vector.Abs(new Vector<double>(values, i) - new Vector<double>(values, i - 1)), Vector.Create(tolerance)))
        {
            i += Vector<double>.Count;
        }

        while (i < values.Length && Math.Abs(values[i] - values[i - 1]) <= tolerance)
        {
            i++;
        }

        return i;
    }
}
