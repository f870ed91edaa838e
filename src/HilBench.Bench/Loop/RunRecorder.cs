using System.Globalization;
using HilBench.Bench.Rigs;
using HilBench.Bench.Sensing;
using HilBench.Devices;
using HilBench.Devices.Adxl345;
using HilBench.Devices.Signals;
using HilBench.Logs;
using HilBench.Logs.RunLogs;

namespace HilBench.Bench.Loop;

/// <summary>Puts a run's commands, readings and phases into its log.</summary>
internal sealed class RunRecorder : IReadingSink, IDisposable
{
    // A killed process loses what was written since the last flush.
    private const long FlushPeriodMicros = 50_000;

    private readonly BenchArm[] arms;
    private readonly LogChannel[] commands;
    private readonly Dictionary<(int Arm, Channel Channel), LogChannel> sensors = [];
    private readonly LogChannel phases;
    private readonly IDisposable flusher;
    private Phase? phase;

    public RunRecorder(RunRequest request, RigSpec rig, BenchArm[] arms, SensorSet rigSensors, bool isVirtual, IHardware hardware)
    {
        this.arms = arms;
        Writer = new RunLogWriter(
            request.Log,
            [Topics.Command, Topics.Phase, .. Channels.All.Select(row => Topics.Of(row.Channel)), .. request.Activity.Topics],
            Describe(rig, arms, isVirtual).Concat(request.Info));
        phases = Writer.Subscribe(Topics.Phase);
        commands = [.. arms.Select(arm => Writer.Subscribe(Topics.Command, arm.Index))];
        foreach (SensorSet set in arms.Select(arm => arm.SensorSet).Append(rigSensors))
        {
            int instance = set.Arm == SensorRole.WholeRig ? 0 : set.Arm;
            Array.ForEach(set.All, sensor => sensors[(set.Arm, sensor.Channel)] = Writer.Subscribe(Topics.Of(sensor.Channel), instance));
        }

        // A disk that is already full shows here, before anything turns.
        Writer.Flush();
        flusher = hardware.StartWorker("run log", FlushPeriodMicros, Writer.Flush);
    }

    public RunLogWriter Writer { get; }

    public void Publish(int arm, Channel channel, double value, long? timeMicros, bool suspect = false)
    {
        if (timeMicros is { } time)
        {
            Writer.Write(sensors[(arm, channel)], time, value, suspect ? 1 : 0);
        }
    }

    /// <param name="nowMicros">The tick's time.</param>
    /// <param name="current">What the bench is doing.</param>
    /// <param name="governing">The activity, while it is the one that commands.</param>
    public void Tick(long nowMicros, Phase current, IActivity? governing)
    {
        if (current != phase)
        {
            phase = current;
            Writer.Write(phases, nowMicros, (int)current);
        }

        foreach (BenchArm arm in arms)
        {
            double speed = governing?.SpeedSetpoint(arm.Index) ?? double.NaN;
            Writer.Write(commands[arm.Index], nowMicros, arm.Command.Throttle, arm.HasServo ? arm.Command.TiltRad : double.NaN, speed);
        }
    }

    public void Dispose()
    {
        flusher.Dispose();
        Writer.Dispose();
    }

    private static Dictionary<string, string> Describe(RigSpec rig, BenchArm[] arms, bool isVirtual)
    {
        var info = new Dictionary<string, string>
        {
            [InfoKeys.RigName] = rig.Name,
            [InfoKeys.Virtual] = isVirtual ? "true" : "false",
            [InfoKeys.StartedAt] = DateTimeOffset.UtcNow.ToString("O", CultureInfo.InvariantCulture),
            [InfoKeys.RigFile] = rig.Text,
        };
        void Add(string key, double? number)
        {
            if (number is { } known)
            {
                info[key] = known.ToString("R", CultureInfo.InvariantCulture);
            }
        }

        Add(InfoKeys.ArmCount, arms.Length);
        Add(InfoKeys.AirDensity, rig.TodaysAirKgM3 ?? rig.AirDensityKgM3);
        Add(InfoKeys.TodaysAir, rig.TodaysAirKgM3);
        foreach (BenchArm arm in arms)
        {
            info[InfoKeys.UnitName(arm.Index)] = arm.Spec.Name;
            info[InfoKeys.TiltEstimated(arm.Index)] = arm.HasServo && arm.TiltIsEstimated ? "true" : "false";
            Add(InfoKeys.Diameter(arm.Index), arm.Spec.DiameterM);
            Add(InfoKeys.SpeedConstant(arm.Index), arm.Spec.SpeedConstant);
            Add(InfoKeys.AccelerometerRate(arm.Index), (arm[Channel.VibrationX]?.Source as Adxl345Settings)?.RateHz);
            foreach (Sensor coarse in arm.Sensors.Where(sensor => sensor.Role.CoarseStep > 0))
            {
                Add(InfoKeys.CoarseStep(arm.Index, coarse.Channel), coarse.Role.CoarseStep);
            }

            PulseMap? servo = rig.Devices.Select(device => device.ServoPulses(arm.Index)).FirstOrDefault(map => map is not null);
            Add(InfoKeys.ServoFirstAngle(arm.Index), servo?.FirstValue);
            Add(InfoKeys.ServoLastAngle(arm.Index), servo?.LastValue);
            foreach ((string key, _, string text) in arm.Spec.Description.Fields)
            {
                info[InfoKeys.Description(arm.Index, key)] = text;
            }
        }

        return info;
    }
}
