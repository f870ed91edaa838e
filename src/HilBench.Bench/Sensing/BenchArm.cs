using HilBench.Bench.Rigs;
using HilBench.Devices;

namespace HilBench.Bench.Sensing;

/// <summary>One arm of a connected rig: what it was last told, and what its sensors say.</summary>
internal sealed class BenchArm
{
    private double estimatedTiltRad;

    public BenchArm(RigSpec rig, int index)
    {
        (Index, Spec, HasServo) = (index, rig.Arms[index], rig.HasServo(index));
        SensorSet = new SensorSet(rig, index);
        Sensor Mandatory(Channel channel) => this[channel] ?? throw new ArgumentException($"Arm {index} has no {channel} sensor.", nameof(rig));
        (Speed, Voltage, Current) = (Mandatory(Channel.Speed), Mandatory(Channel.Voltage), Mandatory(Channel.Current));
        Thrust = new ThrustCorrection(Spec);
        Guards = rig.Guards;
        Rest = new RestWatch(Speed, Guards);
        Guesses = new GuessWatch(Speed, Guards);
        CurrentWatch = new CurrentWatch(Current, Guards);
        Meter = new EnergyMeter(Current, Voltage, CurrentWatch);
    }

    public int Index { get; }

    public ArmSpec Spec { get; }

    public bool HasServo { get; }

    public SensorSet SensorSet { get; }

    /// <summary>Those that it has.</summary>
    public Sensor[] Sensors => SensorSet.All;

    public Sensor Speed { get; }

    public Sensor Voltage { get; }

    public Sensor Current { get; }

    public ThrustCorrection Thrust { get; }

    /// <summary>What the torque cell read at the last tare. The log keeps its raw readings.</summary>
    public double TorqueZeroNm { get; set; }

    public GuardSettings Guards { get; }

    public RestWatch Rest { get; }

    public GuessWatch Guesses { get; }

    public CurrentWatch CurrentWatch { get; }

    public EnergyMeter Meter { get; }

    public BlockMedian SpeedBlocks { get; } = new();

    /// <summary>Over the last half second.</summary>
    public RecentRange RecentThrottle { get; } = new(blocks: 5);

    /// <summary>What the supervisor last let through.</summary>
    public ArmCommand Command { get; private set; }

    /// <summary>Nothing measures the tilt, so <see cref="TiltRad"/> is a first-order model of the command.</summary>
    public bool TiltIsEstimated => this[Channel.Tilt] is null;

    public double TiltRad => this[Channel.Tilt]?.Value is { } measured && !double.IsNaN(measured) ? measured : estimatedTiltRad;

    /// <inheritdoc cref="RestWatch.IsAtRest"/>
    public bool IsAtRest => Rest.IsAtRest;

    /// <summary>Speed, voltage and current all repeat themselves. That says nothing where all three are an ESC's replies, which have few digits.</summary>
    public bool IsRepeating => Repeats(Speed) && Repeats(Voltage) && Repeats(Current) && !(Voltage.Role.IsEscReply && Current.Role.IsEscReply);

    public Sensor? this[Channel channel] => SensorSet[channel];

    /// <summary>Call it once a tick, armed or not, after the devices were polled.</summary>
    public void Observe(long nowMicros)
    {
        bool isDriven = Command.Throttle > 0;
        RecentThrottle.Add(nowMicros, Command.Throttle);
        SpeedBlocks.Add(nowMicros, Math.Abs(Speed.Median));
        Guesses.Observe(nowMicros);
        CurrentWatch.Observe(nowMicros, isDriven, seemsStill: IsAtRest || Rest.MayBeStuck(SpeedBlocks));
        Meter.Observe(nowMicros, isDriven);
        Rest.Observe(nowMicros, SpeedBlocks, isDriven, CurrentWatch.IsDrawing);
    }

    /// <summary>For the supervisor alone: notes what the devices are told for the next <paramref name="periodS"/>.</summary>
    public void Commanded(ArmCommand command, double periodS)
    {
        estimatedTiltRad += (Command.TiltRad - estimatedTiltRad) * (1 - Math.Exp(-Spec.ServoGainPerS * periodS));
        Command = command;
    }

    // A coarse reading comes too seldom to wait for many.
    private static bool Repeats(Sensor sensor) => sensor.Repeats >= (sensor.Role.CoarseStep > 0 ? 1 : Sensor.RepeatsWhenFrozen);
}
