using HilBench.Devices;
using HilBench.Devices.Timing;

namespace HilBench.Bench.Sensing;

/// <summary>Takes one device's samples to their sensors, and on to the run log.</summary>
internal sealed class DeviceInbox(DeviceSettings device, BenchArm[] arms, IClock clock) : IReadingSink
{
    private const double DisagreementToWarn = 0.1;

    private readonly (double Own, double Used)[,] crossCheck = new (double, double)[arms.Length, Enum.GetValues<Channel>().Length];

    /// <summary>Gets every sample that is used, corrected and flagged.</summary>
    public IReadingSink? Log { get; set; }

    public void Publish(int arm, Channel channel, double value, long timeMicros, bool suspect = false)
    {
        BenchArm owner = arms[arm];
        if (owner[channel] is not { } sensor)
        {
            return;
        }

        if (!ReferenceEquals(sensor.Source, device))
        {
            if (!suspect && owner.Command.Throttle > 0.3 && double.IsFinite(value + sensor.Value))
            {
                crossCheck[arm, (int)channel].Own += Math.Abs(value);
                crossCheck[arm, (int)channel].Used += Math.Abs(sensor.Value);
            }

            return;
        }

        bool known = true;
        if (channel == Channel.Thrust && !suspect)
        {
            (value, known) = owner.Thrust.Apply(value, owner.HasServo || !owner.TiltIsEstimated ? owner.TiltRad : 0);
        }

        bool believed = sensor.Take(value, clock.NowMicros, suspect);
        if (known)
        {
            Log?.Publish(arm, channel, value, timeMicros, !believed);
        }
    }

    /// <summary>Where this device has disagreed, under load, with the one whose samples are used. It then starts afresh.</summary>
    public List<string> TakeDisagreements()
    {
        var found = new List<string>();
        foreach (BenchArm arm in arms)
        {
            foreach (Sensor sensor in arm.Sensors.Where(sensor => sensor.Channel is Channel.Speed or Channel.Voltage or Channel.Current))
            {
                (double own, double used) = crossCheck[arm.Index, (int)sensor.Channel];
                if (Math.Abs(own - used) > DisagreementToWarn * used)
                {
                    found.Add($"{device.Name} read {own / used:F2} times the {sensor.Channel.Word()} of {sensor.Source.Name} on {arm.Spec.Name}, "
                        + "whose figure was used. Check both against a meter.");
                }
            }
        }

        Array.Clear(crossCheck);
        return found;
    }
}
