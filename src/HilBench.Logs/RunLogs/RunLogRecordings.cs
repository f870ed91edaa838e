using HilBench.Files;

namespace HilBench.Logs.RunLogs;

/// <summary>Turns a run log into what the fits read.</summary>
internal static class RunLogRecordings
{
    private static readonly (Signal Signal, Topic Topic, int Field, bool BelongsToRig)[] Sources =
    [
        (Signal.Throttle, Topics.Command, 0, false),
        (Signal.TiltCommand, Topics.Command, 1, false),
        .. Channels.All.Select(row => ((Signal)row.Channel, Topics.Of(row.Channel), 0, row.BelongsToRig)),
    ];

    /// <summary>One recording for each arm that the run drove, in the rig's order.</summary>
    /// <exception cref="InputException">The log holds no reading of any unit.</exception>
    public static IReadOnlyList<Recording> Recordings(this RunLog log)
    {
        int arms = (int)Math.Clamp(log.Number(InfoKeys.ArmCount) ?? 0, 0, byte.MaxValue);
        PhaseSpan[] phases = log.Phases();
        IEnumerable<int> driven = log.Number(InfoKeys.DrivenArm) is { } only ? [(int)only] : Enumerable.Range(0, arms);
        Recording[] recordings = [.. driven.Select(arm => Read(log, arm).InMeasuredAir() with { Phases = phases })];
        return recordings.Any(recording => recording.Signals.Count > 0)
            ? recordings
            : throw new InputException(log.Path, "the log is empty: it holds no reading of any unit. Name another log, or repeat the run.");
    }

    public static PhaseSpan[] Phases(this RunLog log)
    {
        if (log.Table(Topics.Phase) is not { } table)
        {
            return [];
        }

        double[] starts = table.TimesS();
        double end = Math.Max(starts[^1], log.Table(Topics.Command)?.TimesS()[^1] ?? 0);
        return [.. table.Column("code").Select((code, i) => new PhaseSpan((Phase)(int)code, starts[i], i + 1 < starts.Length ? starts[i + 1] : end))];
    }

    private static Recording Read(RunLog log, int arm)
    {
        var signals = new Dictionary<Signal, Series>();
        var notes = new List<string>();
        foreach ((Signal signal, Topic topic, int field, bool belongsToRig) in Sources)
        {
            if (log.Table(topic, belongsToRig ? 0 : arm) is not { } table)
            {
                continue;
            }

            double[] times = table.TimesS(), values = table.Column(topic.Fields[field]), suspect = table.Column("suspect");
            int kept = 0;
            for (int i = 0; i < values.Length; i++)
            {
                if (double.IsFinite(values[i]) && suspect[i] is not > 0 && (kept == 0 || times[i] >= times[kept - 1]))
                {
                    (times[kept], values[kept]) = (times[i], values[i]);
                    kept++;
                }
            }

            if (kept > 0)
            {
                signals[signal] = new Series(times[..kept], values[..kept]);
                int dropped = suspect.Count(flag => flag > 0);
                notes.Add($"{topic.Name}.{topic.Fields[field]}: {kept} samples" + (dropped > 0 ? $", and {dropped} dropped as impossible." : "."));
            }
        }

        return new Recording(log.Source, signals)
        {
            Description = UnitDescription.Of(key => log.Info(InfoKeys.Description(arm, key))),
            IsVirtual = log.IsVirtual,
            UnitName = log.Info(InfoKeys.UnitName(arm)),
            RecordedAt = log.StartedAt,
            DiameterM = log.Number(InfoKeys.Diameter(arm)),
            AirDensityKgM3 = log.Number(InfoKeys.AirDensity),
            AirIsOwn = log.Number(InfoKeys.TodaysAir) > 0,
            AccelerometerHz = log.Number(InfoKeys.AccelerometerRate(arm)) is > 0 and var rate ? rate : null,
            CoarseSteps = Channels.All.Select(row => (Signal: (Signal)row.Channel, Step: log.Number(InfoKeys.CoarseStep(arm, row.Channel)) ?? 0))
                .Where(each => each.Step > 0).ToDictionary(),
            SpeedConstant = log.Number(InfoKeys.SpeedConstant(arm)),
            HoverSpeedRadPerS = log.Number(InfoKeys.EquilibriumSpeed),
            IdleThrottle = log.Number(InfoKeys.IdleThrottle) is > 0 and <= 1 and var idle ? idle : null,
            TiltIsEstimated = log.Info(InfoKeys.TiltEstimated(arm)) == "true",
            ServoAnglesRad = log.Number(InfoKeys.ServoFirstAngle(arm)) is { } first && log.Number(InfoKeys.ServoLastAngle(arm)) is { } last
                ? (first, last)
                : null,
            Notes = notes,
            StepShaping = StepShaping.Parse(log.Info(InfoKeys.StepShaping)),
            WasStopped = Warnings(log).Any(),
            Warnings = [.. Warnings(log)],
        };
    }

    private static IEnumerable<string> Warnings(RunLog log)
    {
        foreach (LogEvent error in log.Events.Where(logged => logged.IsError))
        {
            yield return $"The run did not go to plan. At {error.TimeS:F2} s: {error.Text}";
        }

        if (log.Info(InfoKeys.Summary) is null)
        {
            yield return $"{log.Source.Name} was cut short. Its whole records were used, and {log.UnreadBytes} bytes after them were not.";
        }
    }
}
