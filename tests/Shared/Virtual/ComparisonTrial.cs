using System.Text.Json.Nodes;
using HilBench.Identification;

namespace HilBench.Testing;

/// <summary>A unit with hobby habits, calibrated once and then held against later calibrations of itself, through their stored form.</summary>
internal sealed class ComparisonTrial(int seed)
{
    /// <summary>The sets that have a thrust cell.</summary>
    private static readonly DeviceSet[] Sets = [DeviceSet.BenchBoard, DeviceSet.VescDynamixel, DeviceSet.RaspberryPi];

    private CalibrationRecord first;

    public HobbyRig Rig { get; } = HobbyRig.Draw(seed, Sets[seed % Sets.Length]);

    public CalibrationRecord First => first ??= HobbyRun.Of(Rig, seed, "calibrate", shaping: null).Fit.Record;

    /// <param name="day">Zero for the same day.</param>
    /// <param name="morePower">The share more that it needs at hover, through a worn bearing.</param>
    public CalibrationRecord Again(int day, double morePower = 0) => HobbyRun.Of(
        day == 0 ? Rig : Rig.OnAnotherDay(day), (1000 * seed) + day + (morePower > 0 ? 500 : 1), "calibrate", shaping: null,
        morePower > 0 ? [FormattableString.Invariant($"worn-bearing={morePower}")] : []).Fit.Record;

    /// <summary>At the unit's true hover thrust. Its entries are the first calibration's and then the later one's.</summary>
    public Standing Judge(CalibrationRecord later, bool airGiven)
    {
        ComparedRecord Stored(string place, CalibrationRecord record)
        {
            JsonObject stored = record.ToJson();
            stored["conditions"]["air_density_is_own"] = airGiven;
            return new ComparedRecord(place, RecordReader.Parse(stored.ToJsonString(), place));
        }

        return new UnitComparison([Stored("first", First), Stored("later", later)], Rig.Truth.ThrustAt(Rig.Truth.HoverSpeedRadPerS)).Headline;
    }
}
