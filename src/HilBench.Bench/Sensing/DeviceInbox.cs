using HilBench.Devices;
using HilBench.Devices.Timing;

namespace HilBench.Bench.Sensing;

/// <summary>Takes one device's samples to their sensors, and on to the run log.</summary>
internal sealed class DeviceInbox(DeviceSettings device, BenchArm[] arms, SensorSet rigSensors, IClock clock) : IReadingSink
{
    private const double DisagreementToWarn = 0.1;
    private const double ThrottleUnderLoad = 0.3;

    private readonly CrossCheck[] crossChecks =
    [
        .. from arm in arms
           from sensor in arm.Sensors
           where sensor.Channel.Row().IsCrossChecked && !ReferenceEquals(sensor.Source, device)
           select new CrossCheck(arm, sensor),
    ];

    /// <summary>Gets every sample that is used, corrected and flagged.</summary>
    public IReadingSink? Log { get; set; }

    public void Publish(int arm, Channel channel, double value, long? timeMicros, bool suspect = false)
    {
        SensorSet sensors = arm == SensorRole.WholeRig ? rigSensors : arms[arm].SensorSet;
        if (sensors[channel] is not { } sensor)
        {
            return;
        }

        if (!ReferenceEquals(sensor.Source, device))
        {
            foreach (CrossCheck check in crossChecks)
            {
                if (check.Sensor == sensor && !suspect)
                {
                    check.Add(value);
                }
            }

            return;
        }

        bool known = true;
        if (channel == Channel.Thrust && !suspect)
        {
            BenchArm owner = arms[arm];
            (value, known) = owner.Thrust.Apply(value, owner.HasServo || !owner.TiltIsEstimated ? owner.TiltRad : 0);
        }

        bool believed = sensor.Take(value, clock.NowMicros, suspect);
        if (known)
        {
            Log?.Publish(arm, channel, value, timeMicros, !believed);
        }
    }

    public void Miss(int arm, Channel channel)
    {
        if (arms[arm][channel] is { } sensor && ReferenceEquals(sensor.Source, device))
        {
            sensor.MissedAt = clock.NowMicros;
        }
    }

    /// <summary>Where this device has disagreed, under load, with the one whose samples are used. It then starts afresh.</summary>
    public List<string> TakeDisagreements()
    {
        var found = new List<string>();
        foreach (CrossCheck check in crossChecks)
        {
            (double own, double used) = check.Take();
            if (Math.Abs(own - used) > DisagreementToWarn * used)
            {
                found.Add($"{device.Name} read {own / used:F2} times the {check.Sensor.Channel.Word()} of {check.Sensor.Source.Name} "
                    + $"on {check.Arm.Spec.Name}, whose figure was used. Check both against a meter.");
            }
        }

        return found;
    }

    /// <summary>Sums this device's samples, and those of the sensor that is used at the same moments.</summary>
    private sealed class CrossCheck(BenchArm arm, Sensor sensor)
    {
        private (double Own, double Used) sums;

        public BenchArm Arm => arm;

        public Sensor Sensor => sensor;

        public void Add(double value)
        {
            if (arm.Command.Throttle > ThrottleUnderLoad && double.IsFinite(value + sensor.Value))
            {
                sums = (sums.Own + Math.Abs(value), sums.Used + Math.Abs(sensor.Value));
            }
        }

        public (double Own, double Used) Take()
        {
            (double Own, double Used) taken = sums;
            sums = default;
            return taken;
        }
    }
}
