using System.Globalization;
using HilBench.Allocation;
using HilBench.Files;

namespace HilBench.Identification.Exports;

/// <summary>A part of the throttle range that was logged, where 0 to 1 is all of it.</summary>
internal readonly record struct ThrottleRange(double Low, double High)
{
    public static ThrottleRange Parse(string text, string place)
    {
        static double Number(string part) =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

        return text.Split("..").Select(Number).ToArray() is [>= 0 and <= 0.4 and double low, >= 0.6 and <= 1 and double high]
            ? new ThrottleRange(low, high)
            : throw new InputException(
                place, $"\"{text}\" is not a range from 0.4 or less to 0.6 or more, within 0 to 1. Write 1100 to 1900 µs as 0.1..0.9.");
    }

    public double At(double share) => double.Lerp(Low, High, share);
}

/// <summary>What an export needs to know of the vehicle, which a bench cannot see.</summary>
internal sealed record ExportOptions
{
    /// <summary>The supply under load. Null is the voltage of the test.</summary>
    public double? VoltageV { get; init; }

    public ThrottleRange? Range { get; init; }

    public IReadOnlyList<Spin> Rotors { get; init; } = [];

    public int Servos { get; init; }

    public double TiltTravelRad { get; init; } = Math.PI;

    /// <summary>The whole airframe. It takes the place of the three above.</summary>
    public Multirotor? Vehicle { get; init; }

    /// <summary>The record is an <see cref="AssumedRecord"/>.</summary>
    public bool IsAssumed { get; init; }
}
