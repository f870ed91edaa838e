using HilBench.Bench.Rigs;
using HilBench.Devices;

namespace HilBench.Bench.Setup;

/// <summary>Questions what a rig file says of one arm: sensors that it lacks, and figures that can hardly be meant.</summary>
internal static class ArmCheck
{
    // From the smallest toy's propeller to beyond a paramotor's.
    private const double SmallestDiameterM = 0.02;
    private const double LargestDiameterM = 2;
    private const double SpeedOfSoundMPerS = 340;

    public static IEnumerable<Finding> Findings(RigSpec rig, int arm) =>
        Sensors(rig, arm).Concat(Figures(rig.Arms[arm], rig.Limits)).Select(text => new Finding(Health.Warning, rig.Arms[arm].Name, text));

    private static IEnumerable<string> Sensors(RigSpec rig, int arm)
    {
        if (rig.HasServo(arm) && rig.SourceOf(arm, Channel.Tilt) is null)
        {
            yield return "nothing measures the tilt, so it is estimated, and a jam goes unseen. Add an angle sensor.";
        }

        if (rig.SourceOf(arm, Channel.Thrust) is null)
        {
            yield return "nothing measures the thrust, so kf is not identified and max_thrust not held. Add a load cell.";
        }

        IEnumerable<ChannelRow> optional = Channels.All.Where(row => row is { Need: ChannelNeed.IfLimited, BelongsToRig: false });
        foreach (ChannelRow row in optional.Where(row => rig.Limits.IsLimited(row.Channel) && rig.SourceOf(arm, row.Channel) is null))
        {
            yield return $"nothing measures its {row.Channel.Word()}, so {row.Max?.Key} is not held for this arm. Add that sensor.";
        }

        if (rig.SourceOf(arm, Channel.Speed) is { NeedsEscPower: true } && rig.Devices.Any(other => other.SwitchesEscPower))
        {
            yield return "the relay silences the only speed sensor, so stops go unconfirmed. List a tachometer first.";
        }
    }

    private static IEnumerable<string> Figures(ArmSpec arm, SafetyLimits limits)
    {
        if (arm.HoverSpeedRadPerS is { } hover && hover >= limits.MaxSpeedRadPerS)
        {
            yield return $"max_speed ({Channel.Speed.Show(limits.MaxSpeedRadPerS)}) is not above hover_speed ({Channel.Speed.Show(hover)}), "
                + "so a run would trip before it reached hover. Correct one of them.";
        }

        if (arm.DiameterM is < SmallestDiameterM or > LargestDiameterM)
        {
            yield return $"a diameter of {arm.DiameterM:G3} m is no propeller for a bench. Check its unit, like \"12 in\".";
        }
        else if (arm.HoverSpeedRadPerS * arm.DiameterM / 2 > SpeedOfSoundMPerS)
        {
            yield return $"with a diameter of {arm.DiameterM:G3} m, the tips would be supersonic at hover_speed. Check both, and their units.";
        }
    }
}
