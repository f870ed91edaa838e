using HilBench.Bench.Sensing;
using HilBench.Devices;

namespace HilBench.Bench.Safety;

/// <summary>
/// A stop command proves nothing. This watches each rotor until it is seen to slow, by its speed or by its thrust, and its
/// current to fall.
/// </summary>
internal sealed class StopWatcher(BenchArm[] arms, long stoppedAtMicros)
{
    public const double PatienceS = 6;

    private readonly Rotor[] rotors = [.. arms.Select(arm => new Rotor(arm))];

    /// <summary>True once every arm has been seen to stop.</summary>
    public bool Watch(long nowMicros)
    {
        bool all = true;
        foreach (Rotor rotor in rotors)
        {
            all &= rotor.IsSeenToSlow(nowMicros, nowMicros - stoppedAtMicros);
        }

        return all;
    }

    private sealed class Rotor(BenchArm arm)
    {
        private const double SpeedShare = 2.0 / 3;
        private const double CurrentShareOfLimit = 0.1;
        private const double ThrustShareOfLimit = 0.03;

        // A phase tachometer falls silent when the ESC loses power, and reads zero within this time. No fast rotor coasts to rest in it.
        private const long SilenceMicros = 300_000;
        private const double FastShareOfLimit = 0.25;

        private readonly double speedAtStop = Math.Abs(arm.Speed.Value);
        private readonly double thrustAtStop = Math.Abs(arm[Channel.Thrust]?.Value ?? 0);

        // Of an arm that was not already idle, only a sample from well after the stop says anything.
        private readonly long waitMicros = arm.Command.Throttle > 0 || !arm.IsAtRest ? 100_000 : long.MinValue;

        // An arm that was driven while its readings repeated may show a speed of zero that is only the last one sent.
        private bool frozen = arm.Command.Throttle > 0 && arm.IsRepeating;
        private bool silenced;
        private bool confirmed;

        public bool IsSeenToSlow(long nowMicros, long sinceMicros)
        {
            bool wasFast = speedAtStop > FastShareOfLimit * arm.Speed.Limits.High, early = wasFast && sinceMicros <= SilenceMicros;
            frozen &= arm.IsRepeating;
            silenced |= early && arm.IsAtRest;
            bool heard = arm.Speed.IsFresh(nowMicros) && arm.Speed.ReceivedAt - (nowMicros - sinceMicros) >= waitMicros;
            bool bySpeed = !early && !silenced && !frozen && heard
                && (arm.IsAtRest || Math.Abs(arm.Speed.Value) < SpeedShare * speedAtStop);
            bool byThrust = sinceMicros > SilenceMicros && (silenced || !heard)
                && arm[Channel.Thrust] is { } cell && cell.IsFresh(nowMicros)
                && thrustAtStop > ThrustShareOfLimit * cell.Limits.High && Math.Abs(cell.Value) < SpeedShare * SpeedShare * thrustAtStop;
            bool drawing = arm.Current.IsFresh(nowMicros) && Math.Abs(arm.Current.Value) > CurrentShareOfLimit * arm.Current.Limits.High;
            return confirmed |= (bySpeed || byThrust) && !drawing;
        }
    }
}
