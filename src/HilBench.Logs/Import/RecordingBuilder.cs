using HilBench.Files;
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

        bool hasCommands = options.ThrottleSuffices && columns.ContainsKey(Signal.Throttle);
        if (!hasServo && !hasCommands && !columns.ContainsKey(Signal.Speed) && !columns.ContainsKey(Signal.Thrust))
        {
            throw unit.Best(Role.Tilt) is [var angle, ..]
                ? new InputException(table.Path, $"{angle.Header} is a servo's angle, but the command is missing, and a lag is measured from it. "
                    + "Log the commanded angle too, or name its column, like --map tilt_command=col3:deg.")
                : Candidates.NothingToFit(table, "no column has readings of");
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
        var motors = new SharedCell(unit, picker, options, remarks);
        Put(Signal.Throttle, motors.Throttle());
        Put(Signal.Speed, motors.Speed());
        Put(Signal.Voltage, motors.Voltage());
        Put(Signal.Current, motors.Current());
        Put(Signal.Thrust, picker.Read(Role.Thrust));
        Put(Signal.Torque, motors.Torque());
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

        ShareAmong(motors.Count);
        if (unit.Best(Role.Airspeed) is [Candidate wind, ..] && wind.Sample() is var winds && wind.NonZeroReadings * 2 > wind.Readings
            && winds[winds.Length / 2] > (wind.Header.Words is ["j"] ? 0.05 : 2))
        {
            remarks.Warnings.Add(
                $"{wind.Header} is not zero. If that is a wind tunnel's flow, these are not the coefficients of a hovering rotor.");
        }
    }

    private void TurnForward(double[] speed)
    {
        int forward = 0, backward = 0;
        foreach (double value in speed)
        {
            forward += value > 0 ? 1 : 0;
            backward += value < 0 ? 1 : 0;
        }

        // A rotor that was run both ways keeps its signs.
        if (backward > forward && speed.Where(double.IsFinite).Max() < -0.2 * speed.Where(double.IsFinite).Min())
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
    }
}
