using System.Globalization;
using HilBench.Allocation;
using HilBench.Files;

namespace HilBench.Flight;

/// <summary>Something that breaks in the simulation during a flight.</summary>
internal sealed record Failure(int Arm, ArmFaults Kind, double TimeS)
{
    /// <summary>Reads <c>ARM@TIME</c>, such as <c>2@3.5</c> or <c>2@500ms</c>. The time is in seconds unless it says otherwise.</summary>
    /// <exception cref="InputException">The text is no such thing; <paramref name="place"/> opens the message.</exception>
    public static Failure Parse(string text, ArmFaults kind, string place)
    {
        if (text.Split('@', StringSplitOptions.TrimEntries) is not [string armText, string timeText]
            || !int.TryParse(armText, NumberStyles.None, CultureInfo.InvariantCulture, out int arm))
        {
            throw new InputException(place, $"\"{text}\" is not an arm's number and a time. Write it like 2@3.5, for arm 2 at 3.5 s.");
        }

        double time = double.TryParse(timeText, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds)
            ? seconds
            : Dimension.Time.Parse(timeText, place);
        return double.IsFinite(time) && time >= 0
            ? new Failure(arm, kind, time)
            : throw new InputException(place, $"\"{text}\" has no time of a flight. Use 0 or more seconds, like {arm}@3.5.");
    }

    public override string ToString() =>
        Kind == ArmFaults.ServoStuck ? $"arm {Arm}'s servo jammed at {TimeS:F2} s" : $"arm {Arm} lost its rotor at {TimeS:F2} s";
}
