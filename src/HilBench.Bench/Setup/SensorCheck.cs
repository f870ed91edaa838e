using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Files;
using MathNet.Numerics.Statistics;

namespace HilBench.Bench.Setup;

/// <summary>Judges one sensor by what it gave with the rig at rest.</summary>
internal sealed class SensorCheck(RigSpec rig, Listener device, SensorRole role)
{
    private const double SlowShare = 0.75;
    private const double SuspectShare = 0.1;

    // Of the rate at which AM32 sends extended telemetry. Much less is only noise, or is too slow to hold a limit.
    private const double CoarseShare = 0.3;

    private bool IsCell => role.Channel is Channel.Thrust or Channel.Torque;

    private bool PowerIsOff => rig.Devices.Any(other => other.SwitchesEscPower);

    public Finding Judge(LoopTiming timing, string rateMend)
    {
        (double[] good, int suspect) = device.Samples(role.Arm, role.Channel);
        int count = good.Length + suspect;
        double seconds = (timing.Ticks + timing.Overruns) / timing.RateHz, rate = count / seconds, promised = 1e6 / role.PeriodMicros;
        string subject = $"{rig.NameOf(role.Arm)} {role.Channel.Word()}";
        subject += ReferenceEquals(rig.SourceOf(role.Arm, role.Channel), device.Settings) ? "" : " (cross-check)";
        if (role.CoarseStep > 0 && count < CoarseShare * promised * seconds)
        {
            bool isNeeded = role.Channel.Row().Need == ChannelNeed.Always || rig.Limits.IsLimited(role.Channel);
            return new(isNeeded ? Health.Problem : Health.Warning, subject, $"comes seldom or never. {role.SilenceMend}");
        }

        if (count == 0)
        {
            return device.Settings.NeedsEscPower && PowerIsOff
                ? new(
                    Health.Warning,
                    subject,
                    $"{device.Settings.Name} cannot be checked, as the ESC has no power until arming. Watch the first run.")
                : new(
                    Health.Problem,
                    subject,
                    $"no sample came from {device.Settings.Name}. Check the sensor's wiring and power, and that it is set to send.");
        }

        if (suspect > SuspectShare * count && role.Channel.Row().Dimension == Dimension.Temperature)
        {
            return new(
                rig.Limits.IsLimited(role.Channel) ? Health.Problem : Health.Warning,
                subject,
                $"{device.Settings.Name} reads as if it had no sensor for that, so none is logged. Check the sensor's wires and its type.");
        }

        if (suspect > SuspectShare * count)
        {
            return new(
                Health.Problem,
                subject,
                $"{suspect} of {count} samples were saturated or spoilt. Check the sensor's wiring, and take any load off it.");
        }

        // A tick that the host missed asked for no sample, and is not the link's fault.
        if (role.CoarseStep == 0 && count < SlowShare * Math.Min(promised * seconds, timing.Ticks))
        {
            string mend = IsCell ? "Set cell_rate as the HX711's RATE pin is wired." : role.IsEscReply ? LinkHealth.EscMend : rateMend;
            return new(
                Health.Problem,
                subject,
                $"{rate:F0} samples a second came, where the rig file needs {Math.Min(promised, timing.RateHz):F0}. {mend}");
        }

        double value = good.Median();
        (Health health, string remark) = AtRest(value) is { } odd ? odd
            : IsCell && good.Min() == good.Max() ? (Health.Problem, "It never changes, and a live cell is noisy. Check the cell's four wires.")
            : IsCell && rate > 2 * promised ? (Health.Warning, "That is faster than cell_rate says. Correct it.")
            : suspect > 0
                ? (Health.Warning, $"{suspect} of {count} were spoilt, and are left out. Check its wiring, and close other programs.")
            : (Health.Ok, "");
        string kind = IsCell ? " before taring" : role.CoarseStep > 0 ? " (coarse)" : "";
        return new(
            health,
            subject,
            $"{role.Channel.Show(value)}{kind}, {rate:F0} samples a second{(remark.Length > 0 ? ". " : "")}{remark}");
    }

    private (Health, string)? AtRest(double value)
    {
        SafetyLimits limits = rig.Limits;
        return role.Channel switch
        {
            Channel.Speed when Math.Abs(value) > 0.01 * limits.MaxSpeedRadPerS =>
                (Health.Problem, "The rotor should be still. Cut the power; if it is still, look for noise on the speed sensor's wire."),
            Channel.Voltage when value > limits.MaxVoltageV =>
                (Health.Problem, "That is above max_voltage. Check the supply, and the sensor's scale."),
            Channel.Voltage when value < 1 && PowerIsOff =>
                (Health.Warning, "The battery is off, or the sensor is behind the relay. Put it on the battery's side."),
            Channel.Voltage when value < limits.MinVoltageV => (Health.Problem, "That is below min_voltage. Charge or connect the battery."),
            Channel.Current when Math.Abs(value) > 0.05 * limits.MaxCurrentA => (
                Math.Abs(value) > limits.MaxCurrentA ? Health.Problem : Health.Warning,
                "A stopped motor draws almost none. Look for a short, and check the sensor's zero."),
            Channel.Tilt when value < limits.MinTiltRad || value > limits.MaxTiltRad =>
                (Health.Problem, "That is outside the travel. Turn the arm back by hand, or correct the sensor's zero."),
            _ when role.Channel.Row().Need == ChannelNeed.IfLimited => BeyondLimit(value),
            _ => null,
        };
    }

    private (Health, string)? BeyondLimit(double value)
    {
        ChannelRow row = role.Channel.Row();
        (double low, double high) = rig.Limits.Window(role.Channel);
        ChannelLimit? passed = value > high ? row.Max : value < low ? row.Min ?? row.Max : null;
        return passed is null ? null : (Health.Problem, $"That is beyond {passed.Key}. {passed.Mend}");
    }
}
