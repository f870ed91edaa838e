using HilBench.Logs.Export;
using HilBench.Logs.Import.Clocks;
using HilBench.Logs.Import.Columns;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Import;

/// <summary>Makes one motor's signals, in SI and on one clock, out of the columns of one unit.</summary>
internal sealed class RecordingBuilder(Table table, ImportOptions options, ImportRemarks remarks)
{
    private readonly Dictionary<Signal, double[]> columns = [];
    private PropellerCoefficients? coefficients;

    public Recording Build(LogSource source, UnitColumns unit)
    {
        var picker = new ColumnPicker(table.Path, unit, options, remarks);
        RowClock clock = ReadClock(unit, picker);
        bool hasServo = unit.Best(Role.Tilt).Length > 0 && unit.Best(Role.TiltCommand).Length > 0;
        if (hasServo)
        {
            Put(Signal.TiltCommand, picker.Read(Role.TiltCommand));
            Put(Signal.Tilt, picker.Read(Role.Tilt));
        }

        // In a servo's own log, "speed", "load" and "voltage" are the servo's.
        if (!hasServo || unit.All.Any(column => column.IsLive && IsOfRotor(column)))
        {
            ReadRotor(unit, picker);
        }
        else
        {
            remarks.Notes.Add("This is a servo's own log, so no other column is used. If one is a rotor's speed, say so with --map.");
        }

        if (!hasServo && !columns.ContainsKey(Signal.Speed) && !columns.ContainsKey(Signal.Thrust))
        {
            throw Candidates.NothingToFit(table, "no column has readings of");
        }

        if (options.Poles is not null && !picker.UsedPoles)
        {
            remarks.Warnings.Add("--poles was not used, as the speed is not given in electrical rpm. If it is, say so with --map "
                + "speed=COLUMN:erpm. "
                + "If the stand was set to a wrong pole count, scale the speed: 12 poles set for 14 is --map speed=COLUMN:0.8571rpm.");
        }

        return new Recording(source,
            columns.Select(pair => (pair.Key, Series: clock.Pair(pair.Value))).Where(pair => pair.Series.Count > 0).ToDictionary())
        {
            HasTime = clock.HasTime,
            IsVirtual = table.Headers.Any(header => header.Text == RunLogCsv.VirtualColumn) ? true : null,
            UnitName = unit.Name,
            DiameterM = coefficients?.DiameterM ?? options.DiameterM,
            AirDensityKgM3 = coefficients?.AirDensityKgM3 ?? options.AirDensityKgM3,
            AirIsOwn = options.AirDensityKgM3 is not null,
            HasExactZero = coefficients is not null,
            Notes = remarks.Notes,
            Warnings = remarks.Warnings,
        };
    }

    private static bool IsOfRotor(Candidate column) =>
        (column.Role == Role.Speed && column.IsMapped)
            || column.Header.Words.Any(word => word is "thrust" or "throttle" or "esc" or "rotor" or "rpm");

    private void Put(Signal signal, double[]? values)
    {
        if (values is not null)
        {
            columns[signal] = values;
        }
    }

    private RowClock ReadClock(UnitColumns unit, ColumnPicker picker)
    {
        int rows = unit.All[0].Values.Length;
        if (picker.Pick(Role.Time) is not { } column || picker.ScaleOf(column) is not { } scale)
        {
            remarks.Notes.Add("time: none, so rows are paired by their number.");
            return RowClock.Counting(rows);
        }

        if (column.Readings * 2 < rows)
        {
            remarks.Warnings.Add($"{column.Header} gives a time in only {column.Readings} of {rows} rows, so it was not used.");
            return RowClock.Counting(rows);
        }

        picker.Describe(column, scale, ImportRemarks.Count(column.Readings, "stamp"));
        bool rowsAreSamples = unit.All.Any(other => other.Role is Role.Speed or Role.Tilt && other.Readings > 0.9 * rows);
        return RowClock.From(column, scale.Factor, rowsAreSamples, remarks);
    }

    private void ReadRotor(UnitColumns unit, ColumnPicker picker)
    {
        Candidate[] speeds = unit.MotorSpeeds();
        Put(Signal.Throttle, picker.Read(Role.Throttle));
        Put(Signal.Speed, speeds.Length > 1 ? CommonSpeed(speeds, picker) : picker.Read(Role.Speed));
        Put(Signal.Voltage, picker.Read(Role.Voltage));
        Put(Signal.Current, picker.Read(Role.Current));
        Put(Signal.Thrust, picker.Read(Role.Thrust));
        Put(Signal.Torque, picker.Read(Role.Torque));
        if (!columns.ContainsKey(Signal.Current) && columns.TryGetValue(Signal.Voltage, out double[]? volts)
            && picker.Read(Role.Power) is { } watts)
        {
            Put(Signal.Current, [.. watts.Zip(volts, (power, voltage) => voltage > 0 ? power / voltage : double.NaN)]);
            remarks.Notes.Add("current: power divided by voltage.");
        }

        if (columns.TryGetValue(Signal.Speed, out double[]? speed))
        {
            TurnForward(speed);
            ReadCoefficients(picker, speed);
        }

        ShareAmong(options.Motors ?? Math.Max(1, speeds.Length));
        if (unit.Best(Role.Airspeed) is [Candidate wind, ..] && wind.Sample() is var winds && wind.NonZeroReadings * 2 > wind.Readings
            && winds[winds.Length / 2] > (wind.Header.Words is ["j"] ? 0.05 : 2))
        {
            remarks.Warnings.Add(
                $"{wind.Header} is not zero. If that is a wind tunnel's flow, these are not the coefficients of a hovering rotor.");
        }
    }

    // Thrust goes with the square of speed, so the root mean square is the one speed that gives the same total.
    private double[] CommonSpeed(Candidate[] speeds, ColumnPicker picker)
    {
        double[][] each = [.. speeds.Select(picker.Read).OfType<double[]>()];
        double[] common = each[0];
        for (int row = 0; row < common.Length; row++)
        {
            double squares = 0;
            foreach (double[] motor in each)
            {
                squares += motor[row] * motor[row];
            }

            common[row] = Math.Sqrt(squares / each.Length);
        }

        remarks.Notes.Add($"speed: the root mean square of those {each.Length} columns.");
        if (options.Motors is null)
        {
            remarks.Warnings.Add($"There are {each.Length} speed columns and one thrust, so {each.Length} motors were taken to share "
                + "the thrust and the current. If that is wrong, give --motors.");
        }

        return common;
    }

    private void TurnForward(double[] speed)
    {
        double sum = 0;
        foreach (double value in speed)
        {
            sum += double.IsNaN(value) ? 0 : value;
        }

        if (sum < 0)
        {
            for (int row = 0; row < speed.Length; row++)
            {
                speed[row] = -speed[row];
            }

            remarks.Notes.Add("speed: mostly negative, so its sign was turned.");
        }
    }

    private void ReadCoefficients(ColumnPicker picker, double[] speed)
    {
        if (columns.ContainsKey(Signal.Thrust) || picker.Read(Role.ThrustCoefficient) is not { } ct)
        {
            return;
        }

        double[]? cp = columns.ContainsKey(Signal.Torque) ? null : picker.Read(Role.PowerCoefficient);
        coefficients = PropellerCoefficients.For(table.Path, options, remarks);
        Put(Signal.Thrust, coefficients.Thrust(ct, speed));
        Put(Signal.Torque, cp is null ? null : coefficients.Torque(cp, speed));
    }

    private void ShareAmong(int motors)
    {
        if (motors == 1 || coefficients is not null)
        {
            return;
        }

        foreach (double[] values in columns.Where(pair => pair.Key is Signal.Thrust or Signal.Current).Select(pair => pair.Value))
        {
            for (int row = 0; row < values.Length; row++)
            {
                values[row] /= motors;
            }
        }

        remarks.Notes.Add($"Thrust and current were divided by {motors}, so every figure is for one motor.");
        if (columns.Remove(Signal.Torque))
        {
            remarks.Warnings.Add(
                "Torque was not used: the torques of motors that turn opposite ways cancel. Measure one motor alone to get its drag.");
        }
    }
}
