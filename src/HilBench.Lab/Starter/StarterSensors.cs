namespace HilBench.Lab.Starter;

/// <summary>A sensor that can be bought.</summary>
/// <param name="Part">What to ask for.</param>
/// <param name="Range">The most that it measures, in SI.</param>
/// <param name="Scale">For each volt at the board's pin, or each count of an HX711.</param>
internal sealed record StarterSensor(string Part, double Range, double Scale);

/// <summary>Chooses the smallest common sensor for a bench board that still covers a limit.</summary>
internal static class StarterSensors
{
    // The board's own limits lie 5 % outside the rig file's, and must be within the sensor's range too.
    private const double Headroom = 1.1;
    private const double AdcV = 5;
    private const double LeverM = 0.1;
    private const double NewtonsPerKg = 9.80665;

    // A cell of 1 mV/V at its full load, behind a gain of 128: the HX711's 2²⁴ counts span 1/128 of the excitation.
    private const double CountsAtFullLoad = 0.001 * 128 * (1 << 24);

    private static readonly (string Name, double RangeA, double MillivoltsPerA)[] HallSensors =
    [
        ("ACS712-5A", 5, 185), ("ACS712-20A", 20, 100), ("ACS712-30A", 30, 66),
        ("ACS758-50B", 50, 40), ("ACS758-100B", 100, 20), ("ACS758-200B", 200, 10),
    ];

    private static readonly double[] UpperKiloohms = [10, 22, 33, 47, 68, 100, 150];
    private static readonly double[] CellKilograms = [0.1, 0.5, 1, 2, 3, 5, 10, 20, 50, 100, 200, 500];

    /// <summary>Null where none is large enough.</summary>
    public static StarterSensor? CurrentFor(double limitA) => Smallest(
        HallSensors.Select(hall => new StarterSensor($"an {hall.Name} gives {hall.MillivoltsPerA} mV/A", hall.RangeA, 1000 / hall.MillivoltsPerA)),
        limitA);

    public static StarterSensor? DividerFor(double limitV) => Smallest(
        UpperKiloohms.Select(upper => new StarterSensor($"{upper} kohm over 10 kohm", AdcV * (upper + 10) / 10, (upper + 10) / 10)), limitV);

    public static StarterSensor? ThrustCellFor(double limitN) => Smallest(Cells("", 1), limitN);

    public static StarterSensor? TorqueCellFor(double limitNm) => Smallest(Cells($" on a lever of {LeverM * 1000} mm", LeverM), limitNm);

    private static IEnumerable<StarterSensor> Cells(string mounting, double lever) => CellKilograms.Select(kilograms => new StarterSensor(
        $"a {kilograms} kg cell of 1 mV/V{mounting}", kilograms * NewtonsPerKg * lever, kilograms * NewtonsPerKg * lever / CountsAtFullLoad));

    private static StarterSensor? Smallest(IEnumerable<StarterSensor> bySize, double limit) =>
        bySize.FirstOrDefault(sensor => sensor.Range >= Headroom * limit);
}
