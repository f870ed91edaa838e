namespace HilBench.Flight;

/// <summary>Says how a flight ended, and why.</summary>
internal static class DivergenceWords
{
    /// <summary>As it stands in JSON.</summary>
    public static string Key(this ArmLimit limit) => limit switch
    {
        ArmLimit.Thrust => "thrust",
        ArmLimit.Current => "current",
        ArmLimit.Braking => "braking",
        ArmLimit.ServoRate => "servo_rate",
        _ => "servo_travel",
    };

    /// <summary>A clause that follows the one on how the flight ended.</summary>
    public static string Why(FlightMetrics flight)
    {
        bool isFlat = flight.Battery is { IsFlat: true };
        string broken = string.Join(" and ", flight.Failures.Select(failure => $"{failure}").Concat(isFlat ? ["the battery was flat"] : []));
        if (flight.RanOut is not { } ranOut)
        {
            return broken.Length > 0
                ? $"{broken}, and nothing ran out before it was off course"
                : "nothing ran out before it was off course, so suspect the gains, a delay, or a unit unlike its model";
        }

        string first = $"arm {ranOut.Arm} ran out of {Noun(ranOut.Limit)} first, at {ranOut.TimeS:F2} s";
        bool isRate = ranOut.Limit is ArmLimit.Current or ArmLimit.Braking or ArmLimit.ServoRate;
        return broken.Length > 0 ? $"{broken}, and {first}"
            : isRate && ranOut.WasHoldingStill ? $"{first}, in a mere hover, so suspect the weight, the gains, a delay, or a unit unlike its model"
            : first;
    }

    private static string Noun(ArmLimit limit) => limit switch
    {
        ArmLimit.ServoRate => "its servo's rate",
        ArmLimit.ServoTravel => "its servo's travel",
        _ => limit.Key(),
    };
}
