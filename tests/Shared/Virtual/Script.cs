using HilBench.Bench.Loop;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Logs;

namespace HilBench.Testing;

/// <summary>An activity that gives every arm the command of a function of time.</summary>
internal sealed class Script(double durationS, Func<double, ArmCommand> commandAt) : IActivity
{
    private long? startedAt;

    public Phase Phase => Phase.Manual;

    public double Progress => 0;

    /// <summary>Ramps to a throttle in half a second, and holds it.</summary>
    public static Script Hold(double throttle, double durationS, double tiltRad = 0) =>
        new(durationS, time => new(throttle * Math.Min(1, 2 * time), tiltRad));

    public bool Step(long nowMicros, Span<ArmCommand> asked)
    {
        double timeS = Micros.ToSeconds(nowMicros - (startedAt ??= nowMicros));
        asked.Fill(commandAt(timeS));
        return timeS < durationS;
    }
}
