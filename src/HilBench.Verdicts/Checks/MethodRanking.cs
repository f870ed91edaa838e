using HilBench.Allocation;
using HilBench.Flight;
using HilBench.Flight.Comparison;

namespace HilBench.Verdicts.Checks;

/// <summary>One method's flights of the mission. The errors are means over those that completed, and null if none did.</summary>
internal sealed record RankedMethod(string Method, int Flights, int Completed, double? PositionRmsM, double? AttitudeRmsRad);

/// <summary>Ranks a user's program beside the built-in methods, on the mission's trajectories with today's units.</summary>
internal static class MethodRanking
{
    private const int Seeds = 3;

    /// <returns>The best first: by the flights completed, and then by the attitude error.</returns>
    public static IReadOnlyList<RankedMethod> Of(Mission mission, Airframe believed, IReadOnlyList<UnitModel> today, CancellationToken cancellation)
    {
        var campaign = new Campaign(believed, [.. Campaign.StandardMethods(believed), mission.Method], mission.Trajectories)
        {
            Seeds = Seeds,
            PlantUnits = today,
            Threads = mission.Threads,
        };
        return
        [
            .. campaign.Run(cancellation: cancellation).Cells
                .GroupBy(cell => cell.Method, (method, cells) => Rank(method, [.. cells.SelectMany(cell => cell.Flights)]))
                .OrderByDescending(each => each.Completed).ThenBy(each => each.AttitudeRmsRad),
        ];
    }

    private static RankedMethod Rank(FlightMethod method, FlightMetrics[] flights)
    {
        FlightMetrics[] completed = [.. flights.Where(flight => flight.Completed)];
        return new RankedMethod(
            method.Name(), flights.Length, completed.Length,
            completed.Average(flight => (double?)flight.Rms.PositionM), completed.Average(flight => (double?)flight.Rms.AttitudeRad));
    }
}
