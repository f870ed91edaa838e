using System.Text.Json.Nodes;

namespace HilBench.Flight.Programs;

/// <summary>What <see cref="ProgramController.ToJson"/> stored, as rows of a flight's table.</summary>
internal static class ProgramRows
{
    public static IEnumerable<string[]> Of(JsonNode? program)
    {
        if (program is null)
        {
            yield break;
        }

        yield return ["Program", $"{program["command"]}"];
        if ((double?)program["added_delay_s"] is > 0 and double delayS)
        {
            yield return ["Delay that the bench added", $"{delayS * 1000:G3} ms, one tick"];
            yield return ["Ticks with a late answer", $"{program["late_ticks"]} of {program["ticks"]}"];
        }
    }
}
