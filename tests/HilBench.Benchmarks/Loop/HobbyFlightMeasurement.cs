using System.Globalization;

namespace HilBench.Benchmarks.Loop;

internal sealed class HobbyFlightMeasurement()
    : Measurement("hobby-flights", "[UNITS=500] [FIRST_SEED=10000] Calibrates hobby units, and flies roll:2 with each on another day.")
{
    private const int Worst = 8;

    public override void Run(string[] args)
    {
        int units = args is [string count, ..] ? int.Parse(count, CultureInfo.InvariantCulture) : 500;
        int first = args is [_, string seed] ? int.Parse(seed, CultureInfo.InvariantCulture) : 10_000;
        DeviceSet[] sets = Enum.GetValues<DeviceSet>();
        HobbyFlight[] flights =
        [
            .. Enumerable.Range(first, units).AsParallel().AsOrdered()
                .Select(each => HobbyFlights.Fly(HobbyRig.Draw(each, sets[each % sets.Length]), "roll:2")),
        ];
        foreach (HobbyFlight flight in flights.Where(flight => flight.Verdict != Verdicts.Flights.FlightVerdict.Completed))
        {
            Console.WriteLine(flight.Problem ?? $"{flight.Rig}: {flight.Outcome?.Headline}");
        }

        HobbyFlight[] byError = [.. flights.Where(flight => flight.Verdict == Verdicts.Flights.FlightVerdict.Completed).OrderBy(ErrorDeg)];
        Console.WriteLine($"The median attitude error was {ErrorDeg(byError[byError.Length / 2]):F1} deg RMS. The largest:");
        foreach (HobbyFlight flight in byError.TakeLast(Worst))
        {
            Console.WriteLine($"  {flight.Rig}: {ErrorDeg(flight):F1} deg");
        }

        Console.WriteLine($"Calibrations took {flights.Min(flight => flight.CalibrationS):F0} to {flights.Max(flight => flight.CalibrationS):F0} s.");
        Console.WriteLine($"{flights.Count(flight => flight.Problem is not null)} of {units} units tripped or were refused; "
            + $"{flights.Count(flight => flight.Verdict == Verdicts.Flights.FlightVerdict.Completed)} completed the flight.");
    }

    private static double ErrorDeg(HobbyFlight flight) => double.RadiansToDegrees(flight.Outcome.Number("attitude_rms_rad"));
}
