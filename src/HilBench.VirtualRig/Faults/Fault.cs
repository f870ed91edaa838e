using System.Globalization;
using HilBench.Files;

namespace HilBench.VirtualRig.Faults;

/// <summary>A fault to inject into one arm of the virtual rig.</summary>
/// <param name="Name">One of <see cref="Accidents"/> or of <see cref="Defects"/>.</param>
/// <param name="Value">For an accident, the seconds after that arm's rotor first turns. For a defect, its size.</param>
/// <param name="Arm">The arm's index in the rig.</param>
internal sealed record Fault(string Name, double Value, int Arm = 0)
{
    private const double DefaultAccidentS = 5;

    public static IEnumerable<string> Names => Accidents.ByName.Keys.Concat(Defects.ByName.Keys);

    /// <summary>Reads <c>NAME[=VALUE][@ARM]</c>.</summary>
    public static Fault Parse(string text)
    {
        string place = $"--fault {text}";
        string[] target = text.Split('@', 2), setting = target[0].Split('=', 2);
        string name = setting[0];
        if (!Names.Contains(name))
        {
            throw new InputException(place, $"unknown fault \"{name}\". {Spelling.Suggest(name, Names)}");
        }

        (double value, double max, string meaning) = Defects.ByName.TryGetValue(name, out Defect? defect)
            ? (defect.Default, defect.Max, defect.Meaning)
            : (DefaultAccidentS, 86_400, "the seconds after the rotor first turns");
        if (setting.Length > 1
            && !(double.TryParse(setting[1], NumberStyles.Float, CultureInfo.InvariantCulture, out value) && value >= 0 && value <= max))
        {
            throw new InputException(place, $"the value is {meaning}. Give a number from 0 to {max}.");
        }

        int arm = 0;
        return target.Length == 1 || int.TryParse(target[1], NumberStyles.None, CultureInfo.InvariantCulture, out arm)
            ? new Fault(name, value, arm)
            : throw new InputException(place, "what follows @ is not an arm's number. Write it like jammed-rotor@1.");
    }

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Name}={Value}@{Arm}");
}
