using System.Globalization;
using HilBench.Files;

namespace HilBench.Identification.Exports;

/// <summary>One export of a record: the figures that several targets share, and the remarks that head the file.</summary>
/// <param name="record">What is exported.</param>
/// <param name="path">Where it came from, for messages.</param>
/// <param name="options">What the user said of the vehicle.</param>
internal sealed class Export(CalibrationRecord record, string path, ExportOptions options)
{
    public const string VirtualWarning =
        "VIRTUAL RIG: these figures come from simulated devices, and describe no real motor. Do not fly on them.";

    private readonly List<string> notes = [];

    public CalibrationRecord Record => record;

    public ExportOptions Options => options;

    /// <summary>These go into the file, and to the terminal as well.</summary>
    public List<string> Warnings { get; } = record.IsVirtual == true ? [VirtualWarning] : options.IsAssumed ? [AssumedRecord.Warning] : [];

    public ThrustResponse Response => field ??= new ThrustResponse(this);

    public ThrottleMap Map => record.ThrottleMap
        ?? throw Lacks("throttle map", record.NotIdentified.ContainsKey(ThrottleThrust.Key) ? ThrottleThrust.Key : RecordJson.ThrottleMapKey);

    /// <summary>For a model with one coefficient: that at hover, where the record has it.</summary>
    public Figure Thrust => record.HoverThrustCoefficient is null ? Figure.ThrustCoefficient : Figure.HoverThrustCoefficient;

    public Figure Drag => record.HoverDragCoefficient is null ? Figure.DragCoefficient : Figure.HoverDragCoefficient;

    /// <summary>Drag torque over thrust, in metres.</summary>
    public double? MomentRatioM => (record[Drag]?.Value / record[Thrust]?.Value) ?? record[Figure.MomentRatio]?.Value;

    /// <summary>The lowest throttle, at the export's voltage, for a speed that the rotor was seen to hold.</summary>
    public double SlowestTestedThrottle => Map.Throttle(record.SpeedRange?.MinRadS ?? Map.SpeedsRadS[1], options.VoltageV ?? 0);

    /// <summary>The highest throttle, at the export's voltage, that is no extrapolation.</summary>
    public double TestedThrottle => Map.Throttle(TestedSpeed, options.VoltageV ?? 0);

    private double TestedSpeed => record.SpeedRange?.MaxRadS ?? Map.SpeedsRadS[^1];

    /// <summary>Six figures, in a form that C, Python and XML all read.</summary>
    public static string Number(double value) => value.ToString("G6", CultureInfo.InvariantCulture).Replace('E', 'e');

    public void Note(string text) => notes.Add(text);

    /// <summary>The figure, or null with a warning that <paramref name="parameter"/> is left out, and why.</summary>
    public double? Optional(Figure figure, string parameter)
    {
        if (record[figure] is null)
        {
            Warnings.Add(
                $"{parameter} is left out, as the record has no {figure.Key}. {record.NotIdentified.GetValueOrDefault(figure.Key)}".TrimEnd());
        }

        return record[figure]?.Value;
    }

    public double Required(Figure figure) => record[figure]?.Value ?? throw Lacks(figure.Key, figure.Key);

    public double Speed(double throttle) => Map.Speed(throttle, options.VoltageV ?? 0);

    /// <summary>Thrust at a speed, by the record's curve. Without a thrust cell it is ω², which still gives shares of full thrust.</summary>
    public double ThrustAt(double speedRadPerS) => (record.ThrustCoefficientAt(speedRadPerS)?.Value ?? 1) * speedRadPerS * speedRadPerS;

    /// <summary>Says for which speed a model's single coefficients hold.</summary>
    public void NoteHover()
    {
        if (record is { HoverThrustCoefficient: not null, HoverSpeedRadPerS: { } hover })
        {
            Note($"The coefficients change with speed. These hold at the hover speed of {Rpm.From(hover):F0} rpm.");
        }
    }

    /// <summary>The speed at a flight stack's highest throttle, with remarks on the voltage and on how far the test went.</summary>
    public double TopSpeed(double throttle)
    {
        double speed = Speed(throttle), tested = TestedSpeed;
        if (Map.ReferenceVoltageV is { } reference)
        {
            Note($"For {options.VoltageV ?? reference:F1} V at the ESC under load{(options.VoltageV is null ? ", the mean of the test" : "")}.");
        }
        else if (options.VoltageV is not null)
        {
            Warnings.Add("The test logged no voltage, so these figures are for its own supply and not for the voltage given.");
        }

        if (speed > 1.03 * tested)
        {
            Warnings.Add($"The top speed of {Rpm.From(speed):F0} rpm is extrapolated: the test reached {Rpm.From(tested):F0} rpm.");
        }

        return speed > 0
            ? speed
            : throw new InputException(path, "the rotor would not turn at that voltage and throttle. Give a higher voltage.");
    }

    /// <summary>The lines that head the file. Each is one line, so that no name can end its comment.</summary>
    public IEnumerable<string> Remarks(string title)
    {
        string[] lines =
        [
            $"{title}, written by HilBench {Product.Version}.",
            record.IsVirtual == true ? VirtualWarning
                : options.IsAssumed ? "Nothing here was measured. It is for a simulated flight."
                : "Bench figures in still air. Check them on the ground before you fly.",
            $"Unit: {record.UnitName}",
            .. record.Sources.Select(source => $"Log: {source.Name}, SHA-256 {source.Sha256}"),
            .. notes,
            .. Warnings.Where(warning => warning != VirtualWarning).Select(warning => $"Warning: {warning}"),
            .. record.Warnings.Select(warning => $"The fit warned: {warning}"),
        ];
        return lines.Select(line => UserText.Printable(line.ReplaceLineEndings(" ").Replace('\t', ' ')));
    }

    /// <summary>A file whose comments open with "#".</summary>
    public string WithHashComments(string title, IEnumerable<string> body) =>
        string.Concat(Remarks(title).Select(line => $"# {line}").Concat(body).Select(line => $"{line}\n"));

    public InputException Refusal(string cause) => new(path, cause);

    private InputException Lacks(string what, string key) =>
        new(path, $"the record has no {what}, which this export needs. {record.NotIdentified.GetValueOrDefault(key, "Fit a throttle staircase.")}");
}
