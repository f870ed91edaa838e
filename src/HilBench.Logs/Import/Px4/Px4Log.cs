using HilBench.Files;

namespace HilBench.Logs.Import.Px4;

/// <summary>
/// A unit for each ESC that reports a speed in a PX4 log, from <c>esc_status</c>, <c>actuator_motors</c> and <c>battery_status</c>.
/// </summary>
internal static class Px4Log
{
    public const string Format = "PX4 log";

    private const string Escs = "esc_status", Motors = "actuator_motors", Battery = "battery_status";
    private const int MostEscs = 16, FirstMotorFunction = 101, MostMotors = 12;

    public static IReadOnlyList<Recording> Read(ULogFile log, LogSource source, bool throttleSuffices)
    {
        (int Instance, int Slot)[] turning =
        [
            .. from instance in log.Instances(Escs)
               from slot in Enumerable.Range(0, MostEscs)
               where log.Column(Escs, instance, $"esc[{slot}].esc_rpm")?.Any(rpm => Math.Abs(rpm) > 0) == true
               select (instance, slot),
        ];
        if (turning.Length == 0 && throttleSuffices && Commands(log, source).ToArray() is [_, ..] commanded)
        {
            return commanded;
        }

        return turning.Length > 0
            ? [.. turning.Select(esc => Unit(log, source, esc.Instance, esc.Slot, isAlone: turning.Length == 1))
                .OrderBy(unit => unit.UnitName!.Length).ThenBy(unit => unit.UnitName, StringComparer.Ordinal)]
            : throw new InputException(log.Path,
                $"is a ULog with no rotor speed in {Escs}. Record it on PX4 with ESC telemetry or bidirectional DShot.");
    }

    private static IEnumerable<Recording> Commands(ULogFile log, LogSource source)
    {
        for (int motor = 0; motor < MostMotors; motor++)
        {
            var remarks = new ImportRemarks();
            if (Throttle(log, motor, remarks) is { } throttle)
            {
                var signals = new Dictionary<Signal, Series> { [Signal.Throttle] = throttle };
                yield return new Recording(source, signals) { UnitName = $"motor {motor + 1}", Notes = remarks.Notes, Warnings = remarks.Warnings };
            }
        }
    }

    private static Recording Unit(ULogFile log, LogSource source, int instance, int slot, bool isAlone)
    {
        var remarks = new ImportRemarks();
        double[]? Esc(string field) => log.Column(Escs, instance, $"esc[{slot}].{field}");

        // The topic is sent whenever any ESC reports. Each report's own stamp tells a new one from a repeat.
        double[]? stamps = Esc("timestamp") is { } own && own.Any(stamp => stamp > 0) ? own : log.Column(Escs, instance, "timestamp");
        Series speed = Timed(stamps, Esc("esc_rpm"), Rpm.ToRadPerS)
            ?? throw new InputException(log.Path, $"its {Escs} has no times. Download the log from the vehicle again.");
        var signals = new Dictionary<Signal, Series> { [Signal.Speed] = speed };
        remarks.Notes.Add($"speed: {Escs}.esc[{slot}].esc_rpm, which rests on the vehicle's pole count; "
            + $"{speed.Count} new reports in {stamps!.Length} records.");

        int battery = log.Instances(Battery).FirstOrDefault();
        void Supply(Signal signal, string ofEsc, string ofBattery, bool batteryServes)
        {
            Series? whole = batteryServes
                ? Timed(log.Column(Battery, battery, "timestamp"), log.Column(Battery, battery, ofBattery), value => value)
                : null;
            (Series? series, string name) = Timed(stamps, Esc(ofEsc), value => value) is { } reported && reported.Values.Any(value => value > 0)
                ? (reported, $"{Escs}.esc[{slot}].{ofEsc}")
                : (whole?.Values.Any(value => value > 0) == true ? Held(whole, speed.TimeS) : null, $"{Battery}.{ofBattery}");
            remarks.Notes.Add($"{signal.ToString().ToLowerInvariant()}: {(series is null ? "none that is this motor's own" : name)}.");
            if (series is { Count: > 0 })
            {
                signals[signal] = series;
            }
        }

        Supply(Signal.Voltage, "esc_voltage", "voltage_v", batteryServes: true);
        Supply(Signal.Current, "esc_current", "current_a", batteryServes: isAlone);

        double function = Esc("actuator_function")?.Max() ?? 0;
        bool isNamed = function is >= FirstMotorFunction and < FirstMotorFunction + MostMotors;
        int motor = isNamed ? (int)function - FirstMotorFunction : slot;
        if ((isNamed || (function == 0 && instance == 0)) && Throttle(log, motor, remarks) is { } throttle)
        {
            signals[Signal.Throttle] = Held(throttle, [.. throttle.TimeS.Union(speed.TimeS).Order()]);
            remarks.Warnings.AddRange(isNamed ? []
                : [$"The log does not say which motor ESC {slot + 1} drives, so they were paired in their order."]);
        }
        else
        {
            remarks.Notes.Add($"throttle: none, as the log has no {Motors} for this ESC.");
        }

        remarks.Warnings.AddRange(isAlone ? [] : [ImportRemarks.InFlight]);
        remarks.Notes.AddRange(log.UnreadBytes == 0 ? [] : [$"The log was cut or damaged. Its last {log.UnreadBytes} bytes were not read."]);
        return new Recording(source, signals) { UnitName = $"motor {motor + 1}", Notes = remarks.Notes, Warnings = remarks.Warnings };
    }

    /// <summary>PX4 logs the thrust that it wants, and sends the ESC the s for which f s² + (1 − f) s equals it. NaN is a stopped motor.</summary>
    private static Series? Throttle(ULogFile log, int motor, ImportRemarks remarks)
    {
        IReadOnlyList<float> factors = log.Parameter("THR_MDL_FAC");
        double f = factors is [> 0 and <= 1 and var first, ..] ? first : 0;
        double Sent(double thrust) => f == 0 ? thrust : (Math.Sqrt(((1 - f) * (1 - f)) + (4 * f * thrust)) - (1 - f)) / (2 * f);
        double[]? controls = log.Column(Motors, 0, $"control[{motor}]");
        Series? throttle = Timed(log.Column(Motors, 0, "timestamp"), controls,
            control => double.IsNaN(control) ? 0 : Math.Sign(control) * Sent(Math.Min(Math.Abs(control), 1)));
        if (throttle is null || throttle.Values.All(value => value == 0))
        {
            return null;
        }

        remarks.Notes.Add($"throttle: {Motors}.control[{motor}] through THR_MDL_FAC = {f:G3}, from the output's minimum to its maximum.");
        if (factors.Distinct().Count() > 1)
        {
            remarks.Warnings.Add("THR_MDL_FAC was changed during the log. Its first value was used, so later throttles are wrong.");
        }

        return throttle;
    }

    /// <summary>Without repeated stamps and missing values. Null where nothing is left.</summary>
    private static Series? Timed(double[]? micros, double[]? values, Func<double, double> toSi)
    {
        List<double> times = [], kept = [];
        foreach ((double stamp, double value) in (micros ?? []).Zip((values ?? []).Select(toSi)))
        {
            if (double.IsFinite(value + stamp) && stamp / 1e6 > times.LastOrDefault())
            {
                times.Add(stamp / 1e6);
                kept.Add(value);
            }
        }

        return kept.Count > 0 ? new Series([.. times], [.. kept]) : null;
    }

    /// <summary>The latest value at each time, so that topics of different rates can be paired.</summary>
    private static Series Held(Series series, double[] times)
    {
        double[] covered = [.. times.Where(time => time >= series.TimeS[0])];
        return new Series(covered,
            [.. covered.Select(time => series.Values[Array.BinarySearch(series.TimeS, time) is var at && at >= 0 ? at : ~at - 1])]);
    }
}
