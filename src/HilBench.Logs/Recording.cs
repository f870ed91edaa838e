namespace HilBench.Logs;

/// <summary>What can be recorded of one unit, in SI: a command, or any <see cref="Channel"/>. Those that the fits read have names here.</summary>
internal enum Signal
{
    /// <summary>The ESC's command, 0 to 1 of its range.</summary>
    Throttle = -1,
    TiltCommand = -2,

    /// <summary>Shaft speed, rad/s.</summary>
    Speed = Channel.Speed,
    Voltage = Channel.Voltage,

    /// <summary>Supply current, negative when the motor feeds the supply.</summary>
    Current = Channel.Current,

    /// <summary>Newtons, with the cell's own offset and sign.</summary>
    Thrust = Channel.Thrust,

    /// <summary>Reaction torque in N m, with the cell's own offset and sign.</summary>
    Torque = Channel.Torque,
    Tilt = Channel.Tilt,
}

/// <summary>What a run was doing. Run logs store the numbers, so they never change.</summary>
internal enum Phase
{
    /// <summary>A reversible rotor turned the other way than the one being fitted. No log stores this.</summary>
    OtherWay = -1,
    Idle = 0,
    Tare = 1,
    Staircase = 2,
    Steps = 3,
    Acceleration = 4,
    ServoSteps = 5,
    ServoChirp = 6,
    SpinUp = 7,
    Flight = 8,
    RampDown = 9,
    Manual = 10,
    Stopping = 11,

    /// <summary>The bench is finding the idle throttle, or trying how large a step the limits allow.</summary>
    Probe = 12,

    /// <summary>A plan holds a throttle, a speed or a thrust.</summary>
    Hold = 13,
    Ramp = 14,
    Replay = 15,
}

/// <summary>Where the load cells' zero comes from.</summary>
internal enum CellZero
{
    /// <summary>The rests. Without one, the readings are taken as tared unless they show an offset.</summary>
    Auto,
    Tared,
    Fitted,
}

/// <summary>The samples of one signal, in time order. A missing sample is left out: it is never zero or NaN.</summary>
internal sealed record Series(double[] TimeS, double[] Values)
{
    public int Count => Values.Length;
}

internal readonly record struct PhaseSpan(Phase Phase, double StartS, double EndS);

/// <summary>A file that a recording came from.</summary>
/// <param name="Name">The file's name, without its folder.</param>
/// <param name="Sha256">Lower-case hexadecimal.</param>
/// <param name="Format">In words, such as "RCbenchmark CSV".</param>
internal sealed record LogSource(string Name, string Sha256, string Format);

/// <summary>One unit's signals from one file. A live run and another stand's table both become this, and fits read nothing else.</summary>
internal sealed record Recording(LogSource Source, IReadOnlyDictionary<Signal, Series> Signals)
{
    /// <summary>False where the file has no usable clock. Times are then row numbers, which only pair the signals.</summary>
    public bool HasTime { get; init; } = true;

    /// <summary>Null where the file does not say, as in another stand's table.</summary>
    public bool? IsVirtual { get; init; }

    public string? UnitName { get; init; }

    public UnitDescription Description { get; init; } = UnitDescription.None;

    public DateTimeOffset? RecordedAt { get; init; }

    public double? DiameterM { get; init; }

    public double? AirDensityKgM3 { get; init; }

    /// <summary>That density was given or measured for this run: it is no rig file's constant, and no assumption.</summary>
    public bool AirIsOwn { get; init; }

    /// <summary>A warning, where the air that was given for the run and the air that it measured disagree.</summary>
    public string? AirDoubt { get; init; }

    /// <summary>The rate that the arm's accelerometer was set to. Null where the rig has none.</summary>
    public double? AccelerometerHz { get; init; }

    /// <summary>The signals that the log marks as an ESC's coarse telemetry, each with the step to which it is cut.</summary>
    public IReadOnlyDictionary<Signal, double> CoarseSteps { get; init; } = new Dictionary<Signal, double>();

    /// <summary>The motor's rated Kv, in rad/s per volt.</summary>
    public double? SpeedConstant { get; init; }

    /// <summary>The rig file's hover speed, which the limit curves take as their equilibrium.</summary>
    public double? HoverSpeedRadPerS { get; init; }

    /// <summary>The lowest throttle at which the bench's probe saw the rotor turn.</summary>
    public double? IdleThrottle { get; init; }

    /// <summary>The servo has no feedback: <see cref="Signal.Tilt"/> is a model's guess, and nothing may be fitted to it.</summary>
    public bool TiltIsEstimated { get; init; }

    /// <summary>The rig file's <c>servo_angle</c>: the tilts that it claims for the two ends of the servo's pulse.</summary>
    public (double First, double Last)? ServoAnglesRad { get; init; }

    /// <summary>The loads were worked out from CT and CP. They come from no cell, so there is no offset to fit.</summary>
    public bool HasExactZero { get; init; }

    public CellZero Zero { get; init; }

    /// <summary>Null where the run tried no large steps.</summary>
    public StepShaping? StepShaping { get; init; }

    /// <summary>The run had a safety stop, or its log was cut.</summary>
    public bool WasStopped { get; init; }

    /// <summary>Empty where the file does not mark its phases.</summary>
    public IReadOnlyList<PhaseSpan> Phases { get; init; } = [];

    /// <summary>What was read as what, and which rows were dropped and why. A sentence each, for the user.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What looked wrong while reading. These go into the calibration record's warnings.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Null where the file does not mark its phases.</summary>
    public Phase? PhaseAt(double timeS) => Phases.Where(span => span.StartS <= timeS).Select(span => (Phase?)span.Phase).LastOrDefault();

    public Series? this[Signal signal] => Signals.GetValueOrDefault(signal);

    /// <summary>A channel that belongs to the rig is in the recording of every unit.</summary>
    public Series? this[Channel channel] => this[(Signal)channel];
}
