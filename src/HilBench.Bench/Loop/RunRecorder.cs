using System.Globalization;
using HilBench.Bench.Rigs;
using HilBench.Bench.Sensing;
using HilBench.Devices;
using HilBench.Logs;
using HilBench.Logs.RunLogs;

namespace HilBench.Bench.Loop;

/// <summary>Puts a run's commands, readings and phases into its log.</summary>
internal sealed class RunRecorder : IReadingSink, IDisposable
{
    // A killed process loses what was written since the last flush.
    private const long FlushPeriodMicros = 50_000;

    // In the order of Channel.
    private static readonly Topic[] SensorTopics = [Topics.Speed, Topics.Voltage, Topics.Current, Topics.Thrust, Topics.Torque, Topics.Tilt];

    private readonly BenchArm[] arms;
    private readonly LogChannel[] commands;
    private readonly LogChannel[,] sensors;
    private readonly LogChannel phases;
    private readonly IDisposable flusher;
    private Phase? phase;

    public RunRecorder(RunRequest request, RigSpec rig, BenchArm[] arms, bool isVirtual, IHardware hardware)
    {
        this.arms = arms;
        Writer = new RunLogWriter(
            request.Log, [Topics.Command, Topics.Phase, .. SensorTopics, .. request.Activity.Topics],
                Describe(rig, arms, isVirtual).Concat(request.Info));
        phases = Writer.Subscribe(Topics.Phase);
        commands = [.. arms.Select(arm => Writer.Subscribe(Topics.Command, arm.Index))];
        sensors = new LogChannel[arms.Length, SensorTopics.Length];
        foreach (BenchArm arm in arms)
        {
            Array.ForEach(
                arm.Sensors, sensor => sensors[arm.Index, (int)sensor.Channel] = Writer.Subscribe(SensorTopics[(int)sensor.Channel], arm.Index));
        }

        // A disk that is already full shows here, before anything turns.
        Writer.Flush();
        flusher = hardware.StartWorker("run log", FlushPeriodMicros, Writer.Flush);
    }

    public RunLogWriter Writer { get; }

    public void Publish(int arm, Channel channel, double value, long timeMicros, bool suspect = false) =>
        Writer.Write(sensors[arm, (int)channel], timeMicros, value, suspect ? 1 : 0);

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
        }

        return info;
    }
}
