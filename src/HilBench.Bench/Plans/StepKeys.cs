using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Bench.Plans;

/// <summary>The kinds of value that a plan's steps share.</summary>
internal static class StepKeys
{
    public static double Share(TomlSection step, string key) => step.Require(key, "\"50 %\"").Quantity(Dimension.Share, "0 %", "100 %");

    public static double Time(TomlSection step, string key) => step.Require(key, "\"1 s\"").Quantity(Dimension.Time, "50 ms", "24 h");

    public static double Angle(TomlValue angle) => angle.Quantity(Dimension.Angle, "-360 deg", "360 deg");
}
