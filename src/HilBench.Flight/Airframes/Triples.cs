using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Flight;

/// <summary>Reads a list of three values.</summary>
internal static class Triples
{
    public static Vec3 Triple(this TomlValue list, Dimension dimension, string min, string max) =>
        list.Triple(value => value.Quantity(dimension, min, max));

    public static Vec3 Triple(this TomlValue list, Func<TomlValue, double> read) => list.Items() is [TomlValue x, TomlValue y, TomlValue z]
        ? new Vec3(read(x), read(y), read(z))
        : throw list.Error($"has {list.Items().Count} values. Give three.");
}
