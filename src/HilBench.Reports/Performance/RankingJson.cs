using System.Text.Json;
using System.Text.Json.Nodes;
using HilBench.Identification;

namespace HilBench.Reports;

/// <summary>A comparison of units for a program, in SI. Keys may be added, and never changed.</summary>
internal static class RankingJson
{
    private const int FormatVersion = 1;

    public static JsonObject Of(UnitComparison comparison, PerformanceView view) => new()
    {
        ["format_version"] = FormatVersion,
        ["virtual"] = comparison.IsVirtual,
        ["compared_power"] = comparison.AtShaft ? "shaft" : "supply",
        ["air_density_kg_m3"] = comparison.AirKgM3,
        ["verdict"] = comparison.Headline is { } headline ? Of(headline) : null,
        ["at_thrusts"] = new JsonArray([.. comparison.Standings.Select(Of)]),
        ["units"] = new JsonArray([.. comparison.Units.Select(unit => Of(unit, view))]),
        ["findings"] = Node(RankingWords.Findings(comparison, view.Thrust).Select(finding => finding.Text)),
        ["limits"] = Node(RankingWords.Limits(comparison)),
    };

    private static JsonObject Of(Standing standing) => new()
    {
        ["thrust_n"] = standing.ThrustN,
        ["least_power"] = standing.Least?.Unit.Label,
        ["better"] = standing.Winner?.Label,
        ["beyond_noise"] = standing.Winner is not null,
        ["units"] = new JsonArray([.. standing.Entries.Select(entry => new JsonObject
        {
            ["label"] = entry.Unit.Label,
            ["power_w"] = Node(entry.PowerW),
            ["grams_per_watt"] = ThrustUnit.Grams.PerNewton * standing.ThrustN / entry.PowerW?.Value,
            ["more_power"] = entry.MorePower,
            ["noise"] = entry.Noise,
            ["placing"] = JsonNamingPolicy.KebabCaseLower.ConvertName($"{entry.Placing}"),
        })]),
    };

    private static JsonObject Of(Contender unit, PerformanceView view) => new()
    {
        ["label"] = unit.Label,
        ["unit_name"] = unit.Record.UnitName,
        ["virtual"] = unit.Record.IsVirtual,
        [RecordJson.DescriptionKey] = Node(unit.Record.Description),
        ["sources"] = Node(unit.Record.Sources),
        ["air_density_kg_m3"] = unit.Record.Conditions.OwnAirKgM3,
        ["warnings"] = Node(unit.Record.Warnings),
        [PerformancePoint.Key] = Node(unit.Record.SteadyPoints),
        [HoverEstimate.Key] = view.Hover(unit.Record)?.ToJson(),
    };

    private static JsonNode? Node<T>(T value) => JsonSerializer.SerializeToNode(value, RecordJson.Options);
}
