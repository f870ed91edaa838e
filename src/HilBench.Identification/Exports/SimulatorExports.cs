using System.Xml.Linq;

namespace HilBench.Identification.Exports;

/// <summary>The motor's part of a simulator's vehicle. What the record lacks is left out with a warning, and never made up.</summary>
internal static class SimulatorExports
{
    /// <summary>The elements of gz-sim's MulticopterMotorModel. Its momentConstant is torque over thrust, in metres.</summary>
    public static string Gazebo(Export export)
    {
        (string Name, double? Value)[] values =
        [
            ("motorConstant", export.Required(export.Thrust)),
            ("momentConstant", export.Optional(export.Drag, "momentConstant") is null ? null : export.MomentRatioM),
            ("timeConstantUp", export.Optional(Figure.TimeConstantUp, "timeConstantUp")),
            ("timeConstantDown", export.Optional(Figure.TimeConstantDown, "timeConstantDown")),
            ("maxRotVelocity", TopSpeed(export)),
        ];
        export.NoteHover();
        NoteDeadTime(export);
        export.Note("Copy these into each rotor's plugin, beside its jointName, linkName and turningDirection.");
        var plugin = new XElement(
            "plugin",
            new XAttribute("filename", "gz-sim-multicopter-motor-model-system"),
            new XAttribute("name", "gz::sim::systems::MulticopterMotorModel"),
            values.Select(each => each.Value is { } value ? new XElement(each.Name, Export.Number(value)) : null));

        // XComment parts any "--", which would end the comment.
        var remarks = new XComment($"\n{string.Concat(export.Remarks("Gazebo motor model").Select(line => $"  {line}\n"))}");
        return $"{new XDocument(remarks, plugin)}\n".ReplaceLineEndings("\n");
    }

    /// <summary>Entries for RotorPy's quad_params. Its k_m is torque over speed squared, not a ratio as in Gazebo.</summary>
    public static string RotorPy(Export export)
    {
        double[] lags = [.. new[] { export.Record.TimeConstantUp, export.Record.TimeConstantDown }.OfType<Estimate>().Select(lag => lag.Value)];
        (string Name, double? Value, string Unit)[] values =
        [
            ("k_eta", export.Required(export.Thrust), "N/(rad/s)^2"),
            ("k_m", export.Optional(export.Drag, "k_m"), "N m/(rad/s)^2"),
            ("tau_m", lags.Length > 0 ? lags.Average() : export.Optional(Figure.TimeConstantUp, "tau_m"), "s"),
            ("rotor_speed_max", TopSpeed(export), "rad/s"),
        ];
        if (lags.Length > 0)
        {
            export.Note(lags is [double up, double down]
                ? $"RotorPy has one lag, so tau_m is the mean of {up * 1000:F1} ms up and {down * 1000:F1} ms down."
                : "tau_m was measured in one direction only.");
        }

        export.NoteHover();
        NoteDeadTime(export);
        export.Note("Use it as: Multirotor({**quad_params, **rotor_params})");
        IEnumerable<string> entries = values.Where(each => each.Value is not null)
            .Select(each => $"    \"{each.Name}\": {Export.Number(each.Value.GetValueOrDefault())},  # {each.Unit}");
        return export.WithHashComments("RotorPy parameters", ["rotor_params = {", .. entries, "}"]);
    }

    private static double? TopSpeed(Export export)
    {
        if (export.Record.ThrottleMap is not null)
        {
            return export.TopSpeed(1);
        }

        export.Warnings.Add("The test logged no throttle, so the top speed is the highest that it reached, at its own voltage.");
        return export.Record.SpeedRange?.MaxRadS;
    }

    private static void NoteDeadTime(Export export)
    {
        if (export.Record.DeadTime is { Value: > 0.0005 } dead)
        {
            export.Note($"The dead time of {dead.Value * 1000:F1} ms is left out, as this model has none.");
        }
    }
}
