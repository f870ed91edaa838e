using HilBench.Devices;
using HilBench.Files;

namespace HilBench.Bench.Sensing;

/// <summary>Channels and their values as people read them.</summary>
internal static class ChannelText
{
    public static string Word(this Channel channel) => channel.ToString().ToLowerInvariant();

    public static string Show(this Channel channel, double value) => channel switch
    {
        Channel.Speed => $"{Rpm.From(value):F0} rpm",
        Channel.Voltage => $"{value:F1} V",
        Channel.Current => $"{value:F1} A",
        Channel.Thrust => $"{value:F2} N",
        Channel.Torque => $"{value:F3} N m",
        _ => $"{double.RadiansToDegrees(value):F0} deg",
    };
}
