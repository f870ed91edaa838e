using HilBench.Bench.Sensing;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Bench.Plans;

/// <summary>What ends a hold or a repeat before its time. Each step has its own, and they are told apart by identity.</summary>
internal sealed class EndCondition
{
    private EndCondition(TomlSection step)
    {
        Place = step.Place;
        VoltageV = step["until_voltage"]?.Positive(Dimension.Voltage);
        TemperatureK = step["until_temperature"]?.Positive(Dimension.Temperature);
        Coulombs = step["until_charge"]?.Positive(Dimension.Charge);
    }

    public static string[] Keys { get; } = ["until_voltage", "until_temperature", "until_charge"];

    public string Place { get; }

    /// <summary>Under load.</summary>
    public double? VoltageV { get; }

    /// <summary>Of whichever of the unit's parts reaches it first.</summary>
    public double? TemperatureK { get; }

    /// <summary>Since the plan began.</summary>
    public double? Coulombs { get; }

    /// <summary>Null where the step has none of the keys.</summary>
    public static EndCondition? Read(TomlSection step) => Keys.Any(key => step[key] is not null) ? new EndCondition(step) : null;

    public static bool IsTemperature(Channel channel) => channel.Row().Dimension == Dimension.Temperature;

    /// <summary>The channel that meets it now, or null. The current stands for the charge.</summary>
    public Channel? MetBy(BenchArm arm)
    {
        foreach (Sensor sensor in arm.Sensors)
        {
            if (sensor.Median >= TemperatureK && IsTemperature(sensor.Channel))
            {
                return sensor.Channel;
            }
        }

        return arm.Voltage.Median <= VoltageV ? Channel.Voltage : arm.Meter.Coulombs >= Coulombs ? Channel.Current : null;
    }

    public string Describe(Channel metBy) => metBy switch
    {
        Channel.Voltage => $"the voltage fell to {metBy.Show(VoltageV ?? 0)}",
        Channel.Current => FormattableString.Invariant($"{UnitsNet.ElectricCharge.FromCoulombs(Coulombs ?? 0).MilliampereHours:0.#} mAh were drawn"),
        _ => $"the {metBy.Word()} reached {metBy.Show(TemperatureK ?? 0)}",
    };
}
