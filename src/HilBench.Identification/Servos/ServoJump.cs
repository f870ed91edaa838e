using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>A sudden change of the tilt command, between two times at which it was held.</summary>
/// <param name="StartS">When the new command was sent.</param>
/// <param name="EndS">The last time at which it was still held.</param>
/// <param name="SizeRad">The new command less the old.</param>
internal readonly record struct ServoJump(double StartS, double EndS, double SizeRad)
{
    private const double SmallestRad = 0.01;

    public static ServoJump[] In(Series command)
    {
        (double[] times, double[] angles) = command;
        var jumps = new List<ServoJump>();
        for (int i = 2; i + 1 < angles.Length; i++)
        {
            double size = angles[i] - angles[i - 1];
            if (Math.Abs(size) > SmallestRad && angles[i - 1] == angles[i - 2] && angles[i + 1] == angles[i])
            {
                int held = angles.AsSpan(i).IndexOfAnyExcept(angles[i]);
                jumps.Add(new ServoJump(times[i], held < 0 ? times[^1] : times[i + held - 1], size));
            }
        }

        return [.. jumps];
    }
}
