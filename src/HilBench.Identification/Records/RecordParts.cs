using System.Text.Json.Serialization;

namespace HilBench.Identification;

// The names of these properties, in snake case, are the record's JSON keys.

/// <summary>What the unit was tested in. Null is not known.</summary>
/// <param name="DiameterM">Of the propeller.</param>
/// <param name="AirDensityKgM3">As given; never assumed.</param>
/// <param name="MinVoltageV">The lowest supply voltage at a steady point.</param>
/// <param name="MaxVoltageV">The highest supply voltage at a steady point.</param>
internal sealed record Conditions(double? DiameterM = null, double? AirDensityKgM3 = null, double? MinVoltageV = null,
    double? MaxVoltageV = null)
{
    /// <summary>The density was given or measured for this run. Otherwise it is a rig file's constant, which no check may trust.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool AirDensityIsOwn { get; init; }

    [JsonIgnore]
    public double? OwnAirKgM3 => AirDensityIsOwn ? AirDensityKgM3 : null;
}

/// <summary>The slowest and fastest steady speeds of a turning rotor. Outside them, every figure is extrapolated.</summary>
internal sealed record SpeedRange(double MinRadS, double MaxRadS);

/// <summary>How a load cell read, in N or N m. With several logs, the sign, offset and drift are those of the first.</summary>
/// <param name="Sign">+1 or -1: which way the reading moves as the rotor speeds up.</param>
/// <param name="TaredAtRest">False where the offset had to be fitted.</param>
/// <param name="Offset">The reading at no load.</param>
/// <param name="Drift">The last reading at rest less the first. Null without two rests.</param>
/// <param name="MaxLoad">The largest steady load, to compare the others with.</param>
/// <param name="RelativeRms">Of the steady points about the fitted square law; 0.03 is 3 %.</param>
internal sealed record CellFit(int Sign, bool TaredAtRest, double Offset, Estimate? Drift, double MaxLoad, double RelativeRms);

internal sealed record EfficiencyBand(double SpeedRadS, double Efficiency);

/// <summary>Steady supply power against speed.</summary>
/// <param name="RelativeRms">The better model's error on the steady points; 0.03 is 3 %.</param>
/// <param name="ConstantEfficiencyRelativeRms">The error of ηVI = dω³.</param>
/// <param name="Points">How many steady points were fitted.</param>
/// <param name="LossModel">The better model, as constant efficiency is one case of it.</param>
/// <param name="EfficiencyBySpeed">Measured shaft power over supply power, from slow to fast. Empty without torque.</param>
internal sealed record PowerFit(
    double RelativeRms, double ConstantEfficiencyRelativeRms, int Points, LossModel LossModel,
    IReadOnlyList<EfficiencyBand> EfficiencyBySpeed)
{
    /// <summary>Supply power at a speed within the measured range, with the interval of a fit of up to four terms.</summary>
    public Estimate At(double speedRadPerS)
    {
        int terms = LossModel.Terms(), freedom = Math.Max(Points - terms, 1);
        double watts = LossModel.PowerW(speedRadPerS);
        return Estimate.Around(watts, watts * RelativeRms * Math.Sqrt((double)terms / freedom) * Sample.Student(freedom));
    }
}

/// <summary>VI = P₀ + bω + aω³ + cω⁴, with no term negative: electronics, friction, the propeller, and heat in the windings.</summary>
internal sealed record LossModel(double IdleW, double Linear, double Cubic, double Quartic)
{
    public double PowerW(double speedRadPerS) =>
        IdleW + (speedRadPerS * (Linear + (speedRadPerS * speedRadPerS * (Cubic + (speedRadPerS * Quartic)))));

    public int Terms() => Math.Sign(IdleW) + Math.Sign(Linear) + Math.Sign(Cubic) + Math.Sign(Quartic);
}

/// <summary>What happened when the throttle was lowered.</summary>
/// <param name="Regenerates">Current flowed back into the supply. Behind a sensor that cannot show that, the ESC was seen to brake.</param>
/// <param name="VoltageRiseV">How far the supply rose above its highest steady voltage.</param>
/// <param name="Active">The ESC brakes, or else lets the rotor coast. Null where no step down was quick enough to tell.</param>
internal sealed record Braking(
    bool Regenerates, double? VoltageRiseV, [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] bool? Active = null);

/// <summary>How well the servo model follows the measured angle.</summary>
/// <param name="RmsRad">What the whole model leaves.</param>
/// <param name="LagOnlyRmsRad">What a lag and a dead time alone leave.</param>
/// <param name="TravelRatio">Measured angle over commanded angle; 1 for a servo that goes where it is told.</param>
internal sealed record ServoFit(double RmsRad, double LagOnlyRmsRad, double TravelRatio)
{
    /// <summary>The part of the backlash that is the servo's deadband, and no play in its gears. Null where none was seen.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? DeadbandRad { get; init; }
}
