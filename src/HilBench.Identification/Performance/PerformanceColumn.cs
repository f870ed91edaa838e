using HilBench.Files;

namespace HilBench.Identification;

/// <summary>A column of the performance table, in the unit that people use for it. The report, the terminal and the CSV share these.</summary>
/// <param name="Name">Without the unit.</param>
/// <param name="Unit">As shown.</param>
/// <param name="Scale">From SI to that unit.</param>
/// <param name="Digits">How many the column's median is shown with.</param>
/// <param name="Read">In SI.</param>
internal sealed record PerformanceColumn(string Name, string Unit, double Scale, int Digits, Func<PerformancePoint, double?> Read)
{
    public static PerformanceColumn Throttle { get; } = new("Throttle", "%", 100, 3, point => point.Throttle);

    public static PerformanceColumn Speed { get; } = new("Speed", "rpm", Rpm.From(1), 3, point => point.SpeedRadS);

    public static PerformanceColumn Power { get; } = new("Power", "W", 1, 3, point => point.PowerW);

    public static PerformanceColumn GramsPerWatt { get; } = new("Thrust per watt", "g/W", ThrustUnit.Grams.PerNewton, 3, point => point.ThrustPerWatt)
    {
        ReadSpread = point => point.ThrustPerWattSpread,
    };

    public string Header => $"{Name} ({Unit})";

    private Func<PerformancePoint, double?> ReadSpread { get; init; } = point => point.Spread is { } spread ? Read(spread) : null;

    public static PerformanceColumn Thrust(ThrustUnit unit) => new("Thrust", unit.Symbol, unit.PerNewton, 3, point => point.ThrustN);

    public static PerformanceColumn[] All(ThrustUnit unit) =>
    [
        Throttle,
        Speed,
        Thrust(unit),
        new("Torque", "N m", 1, 3, point => point.TorqueNm),
        new("Voltage", "V", 1, 4, point => point.VoltageV),
        new("Current", "A", 1, 3, point => point.CurrentA),
        Power,
        new("Efficiency", "%", 100, 3, point => point.Efficiency) { ReadSpread = point => point.EfficiencySpread },
        GramsPerWatt,
    ];

    public double? Value(PerformancePoint point) => Scale * Read(point);

    public double? Spread(PerformancePoint point) => Scale * ReadSpread(point);
}
