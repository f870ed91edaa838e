using HilBench.Bench.Rigs;
using HilBench.Files;

namespace HilBench.Bench.Plans;

/// <summary>Refuses a plan that a rig could not carry out, before anything is armed.</summary>
internal static class PlanFit
{
    // A setpoint nearer its limit than this would trip on noise.
    private const double MaxShareOfLimit = 0.95;

    /// <exception cref="InputException">A step needs a sensor that the arm lacks, or lies beyond a limit.</exception>
    public static void Require(this Plan plan, RigSpec rig, params IEnumerable<int> arms)
    {
        foreach (int arm in arms)
        {
            foreach (Setpoint setpoint in plan.Segments.Select(segment => segment.Setpoint).OfType<Setpoint>().Distinct())
            {
                Require(setpoint, rig, arm);
            }

            foreach (EndCondition end in plan.Segments.SelectMany(segment => segment.Ends).DistinctBy(end => end.Place))
            {
                Require(end, rig, arm);
            }
        }
    }

    private static void Require(Setpoint setpoint, RigSpec rig, int arm)
    {
        Channel channel = setpoint.Channel;
        if (rig.SourceOf(arm, channel) is null)
        {
            throw new InputException(setpoint.Place, $"nothing measures the {channel.Word()} of {rig.NameOf(arm)}. Hold a speed or a throttle.");
        }

        double most = MaxShareOfLimit * rig.Limits.Window(channel).High;
        if (setpoint.Value > most)
        {
            throw new InputException(
                setpoint.Place, $"{channel.Show(setpoint.Value)} is too near max_{channel.Word()} of {rig.FileName}. Hold {channel.Show(most)} at most.");
        }
    }

    private static void Require(EndCondition end, RigSpec rig, int arm)
    {
        if (end.VoltageV <= rig.Limits.MinVoltageV)
        {
            throw new InputException(end.Place, $"until_voltage is not above min_voltage of {rig.FileName}, which would trip first. Raise it.");
        }

        Channel[] thermometers = [.. Enum.GetValues<Channel>().Where(channel => EndCondition.IsTemperature(channel) && rig.SourceOf(arm, channel) is not null)];
        if (end.TemperatureK is not null && !thermometers.Any(channel => rig.Limits.Window(channel).High > end.TemperatureK))
        {
            throw new InputException(end.Place, thermometers.Length == 0
                ? $"nothing measures a temperature of {rig.NameOf(arm)}, so until_temperature could never end this step. Add a sensor, or remove it."
                : $"until_temperature is not below the temperature limits of {rig.FileName}, which would trip first. Lower it.");
        }
    }
}
