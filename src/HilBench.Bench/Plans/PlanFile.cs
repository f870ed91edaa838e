using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.Logs;

namespace HilBench.Bench.Plans;

/// <summary>Reads a plan file. Between its steps it adds gentle ramps, so that only the steps under test are sudden.</summary>
internal sealed class PlanFile
{
    private const double MaxDurationS = 24 * 3600;
    private const int MaxSegments = 100_000;
    private const int MaxRepeatDepth = 4;

    private readonly SegmentList segments = new();
    private readonly MeasuringSteps measuring;
    private readonly DrivingSteps driving;

    private PlanFile(string? folder) => (measuring, driving) = (new MeasuringSteps(segments), new DrivingSteps(segments, folder));

    public static Plan Load(string path) => Parse(InputFile.ReadText(path), path, Path.GetDirectoryName(path) ?? "");

    /// <summary>One of benches/plans, by its name.</summary>
    public static Plan Shipped(string name) => Parse(ShippedFiles.Text($"plans/{name}.toml"), $"{name}.toml");

    /// <param name="text">The plan.</param>
    /// <param name="fileName">For messages.</param>
    /// <param name="folder">Where the files that it names lie. Without one, it may name none.</param>
    public static Plan Parse(string text, string fileName, string? folder = null)
    {
        TomlSection root = TomlFile.Parse(text, fileName);
        root.FormatVersion(1);
        root.Allow("format_version", "name", "steps", "check");
        var reader = new PlanFile(folder);
        reader.ReadSteps(root, numbered: "", pass: "", depth: 0);

        var plan = new Plan(root["name"]?.Text() ?? Path.GetFileNameWithoutExtension(fileName), text, reader.segments.All, root.Section("check"))
        {
            LearnsUnit = true,
            Inputs = reader.driving.Files,
        };
        return plan.Segments.Count == 0 ? throw root.Error("the plan has no steps. Add a [[steps]] section; hilbench init writes an example.")
            : plan.DurationS > MaxDurationS ? throw root.Error("the plan lasts more than 24 hours. Shorten it.")
            : plan;
    }

    private void ReadSteps(TomlSection parent, string numbered, string pass, int depth)
    {
        foreach ((int index, TomlSection step) in parent.Sections("steps").Index())
        {
            int first = segments.Count;
            string number = $"{numbered}{index + 1}";
            TomlValue type = step.Require("type", "\"staircase\"");
            type.Choice<Action<TomlSection>>(
                ("tare", measuring.Tare),
                ("staircase", measuring.Staircase),
                ("steps", section => measuring.Steps(section, Phase.Steps)),
                ("acceleration", section => measuring.Steps(section, Phase.Acceleration)),
                ("servo-steps", measuring.ServoSteps),
                ("servo-chirp", measuring.ServoChirp),
                ("hold", driving.Hold),
                ("ramp", driving.Ramp),
                ("replay", driving.Replay),
                ("repeat", section => Repeat(section, number, depth)))(step);

            string label = $"step {number} of the plan ({type.Text()}{pass})";
            segments.Change(first, segment => segment.Label is null ? segment with { Label = label } : segment);
            if (segments.Count > MaxSegments)
            {
                throw step.Error($"the plan has more than {MaxSegments} holds. Use fewer levels or repeats.");
            }
        }
    }

    private void Repeat(TomlSection step, string number, int depth)
    {
        step.Allow(["type", "times", "steps", .. EndCondition.Keys]);
        int times = step.Require("times", "3").Integer(1, MaxSegments), first = segments.Count;
        if (step.Sections("steps").Count == 0)
        {
            throw step.Error("a repeat has no steps of its own. Add a [[steps.steps]] section after it for each.");
        }

        if (depth == MaxRepeatDepth)
        {
            throw step.Error($"repeats lie more than {MaxRepeatDepth} deep. Join some of them.");
        }

        for (int pass = 1; pass <= times; pass++)
        {
            ReadSteps(step, $"{number}.", $", pass {pass} of {times}", depth + 1);
        }

        if (EndCondition.Read(step) is { } end)
        {
            segments.Change(first, segment => segment with { Ends = [end, .. segment.Ends] });
            segments.ForgetThrottle();
        }
    }
}
