using System.Globalization;
using System.Text.RegularExpressions;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Bench.Setup;

/// <summary>The line of a rig file that holds a load cell's scale.</summary>
internal sealed class CellScaleLine
{
    private readonly RigSpec rig;
    private readonly TomlValue value;

    /// <exception cref="InputException">The arm has no such cell.</exception>
    public CellScaleLine(RigSpec rig, int arm, Channel channel)
    {
        (this.rig, Unit) = (rig, channel.Row().SiUnit);
        string key = $"{channel.Row().Name}_scale";
        int index = rig.Devices.ToList().FindIndex(device => ReferenceEquals(device, rig.SourceOf(arm, channel)));
        value = (index < 0 ? null : TomlFile.Parse(rig.Text, rig.FileName).Sections("devices")[index][key]) ?? throw new InputException(
            rig.FileName, $"{rig.Arms[arm].Name} has no {channel.Word()} cell. Give its device any first guess, like {key} = \"1e-5 {Unit}\".");
        (Device, Scale) = (rig.Devices[index], value.Quantity(channel.Row().Dimension));
    }

    public DeviceSettings Device { get; }

    /// <summary>As the file has it, for each count.</summary>
    public double Scale { get; }

    public string Unit { get; }

    public string Key => value.Key;

    public string Place => value.Place;

    public string Text(double scale) => $"{Key} = {Quoted(scale)}";

    /// <summary>Changes that one value in the file, and leaves every comment and other line as it is.</summary>
    /// <exception cref="InputException">The file cannot be changed safely. The message holds the line to write by hand.</exception>
    public void Write(double scale)
    {
        string[] lines = rig.Text.Split('\n');
        int line = int.Parse(Place.AsSpan(Place.LastIndexOf(':') + 1), CultureInfo.InvariantCulture) - 1;
        var setting = new Regex($"""(?<=^[^#]*{Key}["']?\s*=\s*)("[^"]+"|'[^']+')""");
        if (setting.Count(lines[line]) != 1 || InputFile.ReadText(rig.FileName) != rig.Text)
        {
            throw new InputException(
                Place, $"was left alone, as the file has changed or this line is not a plain one. Write {Text(scale)} there yourself.");
        }

        lines[line] = setting.Replace(lines[line], Quoted(scale));
        OutputFile.WriteText(
            File.ResolveLinkTarget(Path.GetFullPath(rig.FileName), returnFinalTarget: true)?.FullName ?? rig.FileName,
            string.Join('\n', lines));
    }

    private string Quoted(double scale) => string.Create(CultureInfo.InvariantCulture, $"\"{scale:0.#####e-0} {Unit}\"");
}
