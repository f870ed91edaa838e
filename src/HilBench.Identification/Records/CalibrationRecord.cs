using System.Text.Json.Nodes;
using HilBench.Allocation;
using HilBench.Files;
using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>
/// What is known of one unit: a propeller with its motor and ESC, and a tilt servo. Figures are in SI units, and are null where the
/// data could not give them; <see cref="NotIdentified"/> then says why.
/// </summary>
public sealed class CalibrationRecord
{
    internal const string FileName = "calibration.json";

    internal CalibrationRecord()
    {
    }

    /// <summary>The name of the unit that was tested.</summary>
    public string UnitName { get; internal init; } = "unit";

    /// <summary>Whether any log came from a virtual rig. Null where another tool recorded the logs.</summary>
    public bool? IsVirtual { get; internal init; }

    /// <summary>What looked wrong in the data, a sentence or two each.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>For each missing figure, by its JSON key: why it is missing, and the test that would give it.</summary>
    public IReadOnlyDictionary<string, string> NotIdentified { get; internal init; } = new Dictionary<string, string>();

    /// <summary>kf in thrust = kf ω², in N s²/rad².</summary>
    public Estimate? ThrustCoefficient => this[Figure.ThrustCoefficient];

    /// <summary>d in drag torque = d ω², in N m s²/rad².</summary>
    public Estimate? DragCoefficient => this[Figure.DragCoefficient];

    /// <summary>Thrust over ω² at the equilibrium speed. A real propeller's differs from <see cref="ThrustCoefficient"/> by some percent.</summary>
    public Estimate? HoverThrustCoefficient => this[Figure.HoverThrustCoefficient];

    /// <summary>Drag torque over ω² at the equilibrium speed.</summary>
    public Estimate? HoverDragCoefficient => this[Figure.HoverDragCoefficient];

    /// <summary>J of the rotor and propeller together, in kg m².</summary>
    public Estimate? Inertia => this[Figure.Inertia];

    /// <summary>J/η in kg m², from the supply's energy. It needs no torque cell.</summary>
    public Estimate? InertiaOverEfficiency => this[Figure.InertiaOverEfficiency];

    /// <summary>The one η that best fits ηVI = dω³. It is nearest the truth at high power.</summary>
    public Estimate? Efficiency => this[Figure.Efficiency];

    /// <summary>The speed's first-order lag after a small rise in throttle, in seconds.</summary>
    public Estimate? TimeConstantUp => this[Figure.TimeConstantUp];

    /// <summary>The speed's first-order lag after a small fall in throttle, in seconds.</summary>
    public Estimate? TimeConstantDown => this[Figure.TimeConstantDown];

    /// <summary>From a throttle step to the start of that lag, in seconds.</summary>
    public Estimate? DeadTime => this[Figure.DeadTime];

    /// <summary>The servo's first-order lag, in seconds.</summary>
    public Estimate? ServoTimeConstant => this[Figure.ServoTimeConstant];

    /// <summary>From a tilt command to the start of the servo's move, in seconds.</summary>
    public Estimate? ServoDeadTime => this[Figure.ServoDeadTime];

    /// <summary>The servo's top speed, in rad/s.</summary>
    public Estimate? ServoRateLimit => this[Figure.ServoRateLimit];

    /// <summary>The whole width of the servo's free play, in radians.</summary>
    public Estimate? ServoBacklash => this[Figure.ServoBacklash];

    /// <summary>The inverse of <see cref="ServoTimeConstant"/>, in 1/s.</summary>
    internal Estimate? ServoGain => this[Figure.ServoGain];

    internal Estimate? DragOverEfficiency => this[Figure.DragOverEfficiency];

    internal Estimate? MaxCurrent => this[Figure.MaxCurrent];

    internal Estimate? MinCurrent => this[Figure.MinCurrent];

    internal Estimate? SupplyVoltage => this[Figure.SupplyVoltage];

    /// <summary>Volts of sag for each ampere.</summary>
    internal Estimate? SupplyResistance => this[Figure.SupplyResistance];

    internal IReadOnlyDictionary<Figure, Estimate> Figures { get; init; } = new Dictionary<Figure, Estimate>();

    internal string ToolVersion { get; init; } = Product.Version;

    /// <summary>A run had a safety stop, or its log was cut, so the record is no baseline.</summary>
    internal bool WasStopped { get; init; }

    /// <summary>How the unit fared in the check that measured it, so that a copy of the record still tells. Null for a calibration.</summary>
    internal string? CheckVerdict { get; set; }

    /// <summary>A person has said, with <c>baseline --force</c>, that this is how the unit should be.</summary>
    internal bool IsAccepted { get; init; }

    /// <summary>The file that it was read from, if any. It is not stored.</summary>
    internal string? Place { get; init; }

    internal DateTimeOffset? RecordedAt { get; init; }

    internal IReadOnlyList<LogSource> Sources { get; init; } = [];

    internal Conditions Conditions { get; init; } = new();

    internal SpeedRange? SpeedRange { get; init; }

    /// <summary>The equilibrium speed: that of the hover figures and the stored limit curves.</summary>
    internal double? HoverSpeedRadPerS { get; init; }

    internal CoefficientCurve? ThrustCurve { get; init; }

    internal CoefficientCurve? DragCurve { get; init; }

    internal CellFit? ThrustCell { get; init; }

    internal CellFit? TorqueCell { get; init; }

    internal PowerFit? PowerFit { get; init; }

    internal LossModel? LossModel => PowerFit?.LossModel;

    internal ThrottleMap? ThrottleMap { get; init; }

    /// <summary>Only from logs without a speed.</summary>
    internal ThrottleThrust? ThrottleThrust { get; init; }

    internal ThrustPower? ThrustPower { get; init; }

    internal Braking? Braking { get; init; }

    internal StepShaping? StepShaping { get; init; }

    internal ServoFit? ServoFit { get; init; }

    /// <summary>Null in the records of earlier releases, and of other stands' logs.</summary>
    internal FeedbackFit? Feedback { get; init; }

    /// <summary>The accelerations that the unit was seen to reach.</summary>
    internal MeasuredEnvelope? MeasuredEnvelope { get; init; }

    internal PowerEnvelope? PowerEnvelope { get; init; }

    /// <summary>The power equation's envelope, capped at the measured accelerations.</summary>
    internal AccelerationEnvelope? Envelope => PowerEnvelope?.ToEnvelope();

    /// <summary>For the equilibrium speed that was chosen when the record was made.</summary>
    internal LimitCurves? LimitCurves { get; init; }

    /// <summary>What a check compares. Null in the records of earlier releases.</summary>
    internal Profile? Profile { get; init; }

    /// <summary>The performance table. Null in the records of earlier releases.</summary>
    internal IReadOnlyList<PerformancePoint>? SteadyPoints { get; init; }

    /// <summary>How many there were, where <see cref="SteadyPoints"/> is only a sample of them.</summary>
    internal int? SteadyPointsFound { get; init; }

    internal UnitDescription Description { get; init; } = UnitDescription.None;

    /// <summary>Null for a rig without an accelerometer.</summary>
    internal Vibration? Vibration { get; init; }

    internal Estimate? this[Figure figure] => Figures.GetValueOrDefault(figure);

    /// <summary>Reads a record that this or any earlier release wrote.</summary>
    /// <param name="path">The file, or the run's folder that holds it.</param>
    /// <exception cref="InputException">The file is missing, damaged, or not a calibration record.</exception>
    public static CalibrationRecord Load(string path)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, FileName) : path;

        // HilBench writes UTF-8. Anything else is most likely the wrong file, which the reader then says.
        return RecordReader.Parse(InputFile.ReadText(file, maxBytes: 4 << 20, legacy: System.Text.Encoding.UTF8), file);
    }

    /// <summary>Writes the record as JSON, replacing the file only once all of it is written.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => OutputFile.WriteText(path, ToJson().ToJsonString(RecordJson.Options) + "\n");

    internal JsonObject ToJson() => RecordJson.Write(this);

    /// <summary>Thrust over ω² at a speed, from the curve. A record without one has its one coefficient for every speed.</summary>
    internal Estimate? ThrustCoefficientAt(double speedRadPerS) => ThrustCurve?.At(speedRadPerS) ?? ThrustCoefficient;

    internal Estimate? DragCoefficientAt(double speedRadPerS) => DragCurve?.At(speedRadPerS) ?? DragCoefficient;

    /// <summary>Limit curves inside both envelopes for any equilibrium speed, such as an airframe's hover speed.</summary>
    internal FittedCurves LimitCurvesFor(double equilibriumRadPerS) => MeasuredEnvelope is null
        ? new FittedCurves(null, NotIdentified.GetValueOrDefault(RecordJson.LimitCurvesKey, "The record holds no measured accelerations."))
        : CurveFitter.Fit(MeasuredEnvelope, Envelope, equilibriumRadPerS);
}
