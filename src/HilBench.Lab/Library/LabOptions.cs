using UnitsNet;

namespace HilBench.Lab;

/// <summary>How <see cref="LabRig.Open"/> opens a rig.</summary>
public sealed class LabOptions
{
    /// <summary>
    /// Your word that the rig is guarded, and that its propellers may turn without warning. Without it, a rig that is not virtual
    /// is refused.
    /// </summary>
    public bool ArmRealRig { get; init; }

    /// <summary>The folder that keeps every run's log and report, and the units' baselines.</summary>
    public string Workspace { get; init; } = RunFolder.DefaultWorkspace;

    /// <summary>Picks a virtual rig's noise. The same seed gives the same readings.</summary>
    public int? Seed { get; init; }

    /// <summary>Faults to inject into a virtual rig, each written as for <c>--fault</c>, such as <c>chipped-propeller=0.05</c>.</summary>
    public IReadOnlyList<string> Faults { get; init; } = [];

    /// <summary>Stops the motors, as a safety stop.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>
    /// Today's air at the rig, with <see cref="AirPressure"/>. A check allows for the air only if its baseline had its own too.
    /// It counts for an hour from <see cref="LabRig.Open"/>; later runs go without it.
    /// </summary>
    public Temperature? AirTemperature { get; init; }

    /// <summary>As a barometer at the rig reads it, and not reduced to sea level as a forecast's is.</summary>
    public Pressure? AirPressure { get; init; }

    /// <summary>Without it, the air is taken to be dry.</summary>
    public RelativeHumidity? AirHumidity { get; init; }

    /// <summary>In place of the temperature, the pressure and the humidity.</summary>
    public Density? AirDensity { get; init; }

    internal double? AirKgM3() =>
        new Air(AirDensity?.KilogramsPerCubicMeter, AirTemperature?.Kelvins, AirPressure?.Pascals, AirHumidity?.Percent / 100).Resolve(
            new AirNames(nameof(AirDensity), nameof(AirTemperature), nameof(AirPressure), nameof(AirHumidity)), Air.AtABench);
}
