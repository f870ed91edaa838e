using HilBench.Bench.Surges;
using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.Logs;

namespace HilBench.Bench.Plans;

/// <summary>Reads a plan file. Between its steps it adds gentle ramps, so that only the steps under test are sudden.</summary>
internal sealed class PlanFile
{
    private const double RampPerS = 0.6;
    private const double SettleS = 0.6;
    private const double PauseS = 0.3;
    private const double ExtraHoldS = 5;

    // Steps over more than this share of the range are large, whatever the plan calls them.
    private const double SmallStep = 0.25;
    private const double MaxDurationS = 24 * 3600;
    private const int MaxSegments = 100_000;

    private readonly List<Segment> segments = [];

    private double Throttle => segments.Count == 0 ? 0 : segments[^1].ToThrottle;

    public static Plan Load(string path) => Parse(InputFile.ReadText(path), path);

    /// <summary>One of benches/plans, by its name.</summary>
    public static Plan Shipped(string name) => Parse(ShippedFiles.Text($"plans/{name}.toml"), $"{name}.toml");

    public static Plan Parse(string text, string fileName)
    {
        TomlSection root = TomlFile.Parse(text, fileName);
        root.FormatVersion(1);
        root.Allow("format_version", "name", "steps", "check");
        var reader = new PlanFile();
        foreach ((int index, TomlSection step) in root.Sections("steps").Index())
        {
            int first = reader.segments.Count;
            step.Require("type", "\"staircase\"").Choice<Action<TomlSection>>(
                ("tare", reader.Tare),
                ("staircase", reader.Staircase),
                ("steps", section => reader.Steps(section, Phase.Steps)),
                ("acceleration", section => reader.Steps(section, Phase.Acceleration)),
                ("servo-steps", reader.ServoSteps),
                ("servo-chirp", reader.ServoChirp))(step);
            reader.Label(first, $"step {index + 1} of the plan ({step.Require("type", "").Text()})");
            if (reader.segments.Count > MaxSegments)
            {
                throw step.Error($"the plan has more than {MaxSegments} holds. Use fewer levels or repeats.");
            }
        }

        var plan = new Plan(root["name"]?.Text() ?? Path.GetFileNameWithoutExtension(fileName), text, reader.segments, root.Section("check"))
        {
            LearnsUnit = true,
        };
        return plan.Segments.Count == 0 ? throw root.Error("the plan has no steps. Add a [[steps]] section; hilbench init writes an example.")
            : plan.DurationS > MaxDurationS ? throw root.Error("the plan lasts more than 24 hours. Shorten it.")
            : plan;
    }

    private static double Share(TomlSection step, string key) => step.Require(key, "\"50 %\"").Quantity(Dimension.Share, "0 %", "100 %");

    private static double Time(TomlSection step, string key) => step.Require(key, "\"1 s\"").Quantity(Dimension.Time, "50 ms", "24 h");

    private static double Angle(TomlValue angle) => angle.Quantity(Dimension.Angle, "-360 deg", "360 deg");

    private static double MaxHold(TomlSection step, double holdS)
    {
        double maxS = step["max_hold"] is null ? holdS + ExtraHoldS : Time(step, "max_hold");
        return maxS >= holdS ? maxS : throw step.Require("max_hold", "").Error("is shorter than hold. Raise it.");
    }

    private void Label(int first, string label)
    {
        for (int i = first; i < segments.Count; i++)
        {
            segments[i] = segments[i] with { Label = label };
        }
    }

    private void Tare(TomlSection step)
    {
        step.Allow("type", "duration");
        RampTo(0);
        if (segments.Count > 0)
        {
            segments.Add(new Segment(Phase.RampDown, SettleS, 0, 0) { WaitsForRest = true });
        }

        Hold(Phase.Tare, Time(step, "duration"), 0);
    }

    private void Staircase(TomlSection step)
    {
        step.Allow("type", "from", "to", "levels", "hold", "max_hold", "and_back");
        double from = Share(step, "from"), to = Share(step, "to"), hold = Time(step, "hold");
        int count = step.Require("levels", "10").Integer(2, 1000);
        double[] levels = [.. Enumerable.Range(0, count).Select(level => double.Lerp(from, to, level / (count - 1.0)))];
        RampTo(from);
        foreach (double level in step["and_back"]?.Flag() == true ? levels.Concat(levels.Reverse().Skip(1)) : levels)
        {
            segments.Add(new Segment(Phase.Staircase, hold, level, level) { MaxHoldS = MaxHold(step, hold), Move = MoveKind.Stair });
        }
    }

    private void Steps(TomlSection step, Phase phase)
    {
        step.Allow("type", "low", "high", "hold", "max_hold", "repeats");
        double low = Share(step, "low"), high = Share(step, "high"), hold = Time(step, "hold");
        if (low >= high)
        {
            throw step.Require("low", "").Error("is not below high. Lower it.");
        }

        var each = new Segment(phase, hold, low, low)
        {
            MaxHoldS = MaxHold(step, hold),
            Move = phase == Phase.Acceleration || high - low > SmallStep ? MoveKind.Large : MoveKind.Plain,
            Steps = (low, high),
        };
        RampTo(low);
        segments.Add(each with { DurationS = hold / 2, MaxHoldS = each.MaxHoldS > hold ? each.MaxHoldS : 0 });
        for (int repeat = step["repeats"]?.Integer(1, 10_000) ?? 1; repeat > 0; repeat--)
        {
            segments.Add(each with { FromThrottle = high, ToThrottle = high });
            segments.Add(each);
        }
    }

    private void ServoSteps(TomlSection step)
    {
        step.Allow("type", "angles", "hold", "max_hold", "throttle");
        double hold = Time(step, "hold");
        RampTo(step["throttle"] is null ? 0 : Share(step, "throttle"));
        Hold(Phase.ServoSteps, hold / 4, Throttle);
        foreach (double angle in step.Require("angles", "[\"20 deg\", \"-20 deg\"]").Items().Select(Angle).Append(0))
        {
            segments.Add(new Segment(Phase.ServoSteps, hold, Throttle, Throttle, angle) { MaxHoldS = MaxHold(step, hold) });
        }
    }

    private void ServoChirp(TomlSection step)
    {
        step.Allow("type", "amplitude", "from", "to", "duration", "throttle");
        double Hertz(string key) => step.Require(key, "\"1 Hz\"").Quantity(Dimension.Frequency, "0.01 Hz", "20 Hz");
        RampTo(step["throttle"] is null ? 0 : Share(step, "throttle"));
        segments.Add(new Segment(Phase.ServoChirp, Time(step, "duration"), Throttle, Throttle, Angle(step.Require("amplitude", "\"15 deg\"")))
        {
            Chirp = (Hertz("from"), Hertz("to")),
        });
        Hold(Phase.ServoChirp, SettleS, Throttle);
    }

    private void Hold(Phase phase, double durationS, double throttle) => segments.Add(new Segment(phase, durationS, throttle, throttle));

    private void RampTo(double throttle)
    {
        if (throttle != Throttle)
        {
            Phase phase = throttle > Throttle ? Phase.SpinUp : Phase.RampDown;
            segments.Add(new Segment(phase, Math.Abs(throttle - Throttle) / RampPerS, Throttle, throttle));
            if (throttle > 0)
            {
                segments.Add(new Segment(phase, PauseS, throttle, throttle) { MaxHoldS = ExtraHoldS });
            }
        }
    }
}
