using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Import;

/// <summary>Reads the signals that several motors on one thrust cell may each have a column of. For one motor, they are as they stand.</summary>
internal sealed class SharedCell(UnitColumns unit, ColumnPicker picker, ImportOptions options, ImportRemarks remarks)
{
    // Motors are driven alike if nearly all rows agree to this share of full throttle.
    private const double SameThrottle = 0.02, MostUnlikeShare = 0.05;

    private readonly Candidate[] speeds = unit.OfEachMotor(Role.Speed);

    public int Count => options.Motors ?? Math.Max(1, speeds.Length);

    /// <summary>Null where the motors were driven apart: one motor's throttle says nothing of the speed or thrust of them all.</summary>
    public double[]? Throttle()
    {
        Candidate[] throttles = unit.OfEachMotor(Role.Throttle);
        if (throttles.Length == 0 || (throttles.Length == 1 && speeds.Length < 2))
        {
            return picker.Read(Role.Throttle);
        }

        double[][] each = Read(throttles);
        if (each.Length > 1 && each.Length >= speeds.Length && each.All(other => AreAlike(each[0], other)))
        {
            if (speeds.Length < 2 && options.Motors is null)
            {
                remarks.Warnings.Add(
                    $"There are {each.Length} throttle columns and one thrust. If that is of them all, give --motors {each.Length}.");
            }

            return each[0];
        }

        remarks.Warnings.Add("The motors do not share one throttle, so none was used. For one motor's throttle map, name its columns, "
            + $"like --map throttle={throttles[0].Header.Key}"
            + (speeds.FirstOrDefault(speed => speed.Motor == throttles[0].Motor) is { } own
                ? $",speed={own.Header.Key},thrust=none,current=none." : "."));
        return null;
    }

    /// <summary>Thrust goes with the square of speed, so the root mean square is the one speed that gives the same total.</summary>
    public double[]? Speed()
    {
        if (speeds.Length < 2)
        {
            if (speeds is [{ HasSiblings: true, IsMapped: true }] && options.Motors is null && unit.Best(Role.Thrust) is [{ Motor: "" } thrust, ..])
            {
                remarks.Warnings.Add($"The table has several motors, and {thrust.Header} was taken as one motor's. If they share it, give --motors.");
            }

            return picker.Read(Role.Speed);
        }

        double[] common = Sum(Read(speeds), speed => speed * speed, sum => Math.Sqrt(sum / speeds.Length));
        remarks.Notes.Add($"speed: the root mean square of those {speeds.Length} columns.");
        if (options.Motors is null)
        {
            remarks.Warnings.Add($"There are {speeds.Length} speed columns and one thrust, so {speeds.Length} motors were taken to share "
                + "the thrust and the current. If that is wrong, give --motors.");
        }

        return common;
    }

    public double[]? Voltage() => Count > 1 && Read(unit.OfEachMotor(Role.Voltage), fewest: 2) is [_, ..] each
        ? Sum(each, volts => volts, sum => sum / each.Length)
        : picker.Read(Role.Voltage);

    /// <summary>Of all the motors together.</summary>
    public double[]? Current()
    {
        if (Count == 1 || Read(unit.OfEachMotor(Role.Current)) is not [_, ..] each)
        {
            return picker.Read(Role.Current);
        }

        remarks.Notes.Add($"current: {Count} times the mean of the motors' own.");
        return Sum(each, amps => amps, sum => sum * Count / each.Length);
    }

    public double[]? Torque()
    {
        if (Count == 1)
        {
            return picker.Read(Role.Torque);
        }

        if (unit.Best(Role.Torque).Length > 0)
        {
            remarks.Warnings.Add(
                "Torque was not used: the torques of motors that turn opposite ways cancel. Measure one motor alone to get its drag.");
        }

        return null;
    }

    private static bool AreAlike(double[] one, double[] other) =>
        one.Where((throttle, row) => Math.Abs(throttle - other[row]) > SameThrottle).Count() <= MostUnlikeShare * one.Length;

    private static double[] Sum(double[][] columns, Func<double, double> term, Func<double, double> finish)
    {
        double[] result = columns[0];
        for (int row = 0; row < result.Length; row++)
        {
            double sum = 0;
            foreach (double[] column in columns)
            {
                sum += term(column[row]);
            }

            result[row] = finish(sum);
        }

        return result;
    }

    private double[][] Read(Candidate[] columns, int fewest = 1) => columns.Length < fewest
        ? []
        : [.. columns.Select(picker.Read).OfType<double[]>()];
}
