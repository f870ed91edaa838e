using HilBench.Files;

namespace HilBench.Lab.Starter;

/// <summary>A propeller, a motor and a lithium-polymer battery, and what they are likely to do together at full throttle.</summary>
/// <remarks>
/// CT and CP are power laws, fitted to the top speeds of the 181 two-bladed static tests of the UIUC Propeller Data Site whose pitch is
/// 0.25 to 1.05 diameters (2.5 to 19 in). Nine in ten of those lie within −21 to +37 % of this CT, and −26 to +48 % of this CP.
/// The exponents of the blade count are from its DA4022 with two, three and four blades. The motor's shares are assumed.
/// </remarks>
/// <param name="Propeller">Without a pitch, a usual one for its size.</param>
/// <param name="Cells">In series.</param>
/// <param name="SpeedConstant">Kv, in rad/s per volt.</param>
internal sealed record Build(PropellerSize Propeller, int Cells, double SpeedConstant)
{
    public const double FullCellV = 4.2;

    /// <summary>Of Kv × voltage, at full throttle on a full battery.</summary>
    public const double LoadedSpeedShare = 0.75;

    private const double AirKgM3 = 1.225;
    private const double BatterySagShare = 0.07;
    private const double NoLoadCurrentShare = 0.04;

    // The thrust at full throttle is then 2.4 times that of a hover.
    private const double HoverSpeedShare = 0.65;

    // Racing and freestyle propellers go up to this size. They are steep, and mostly have three blades.
    private const double LargestRacingM = 7.5 * PropellerSize.InchM;
    private const double LargestWithTwelvePolesM = 3.6 * PropellerSize.InchM;

    public bool HasServo { get; init; }

    /// <summary>The motor's magnets, where the user has counted them.</summary>
    public int? CountedPoles { get; init; }

    public int Poles => CountedPoles ?? (DiameterM <= LargestWithTwelvePolesM ? 12 : 14);

    public double DiameterM => Propeller.DiameterM;

    public double PitchRatio => (Propeller.PitchM / DiameterM) ?? (DiameterM <= LargestRacingM ? 0.8 : 0.4);

    /// <summary>A size with a pitch and no count is a two-bladed one, as makers write it.</summary>
    public int Blades => Propeller.Blades ?? (Propeller.PitchM is null && DiameterM <= LargestRacingM ? 3 : 2);

    public double Ct => 0.098 * Math.Pow(PitchRatio / 0.5, 0.56) * Math.Pow(Blades / 2.0, 0.7);

    public double Cp => 0.0415 * Math.Pow(PitchRatio / 0.5, 1.14) * Math.Pow(Blades / 2.0, 0.86);

    /// <summary>T = CT ρ n² D⁴, with n in turns a second.</summary>
    public double ThrustCoefficient => Ct * AirKgM3 * Math.Pow(DiameterM, 4) / Math.Pow(Math.Tau, 2);

    /// <summary>Q = CP ρ n² D⁵ / 2π.</summary>
    public double DragCoefficient => Cp * AirKgM3 * Math.Pow(DiameterM, 5) / Math.Pow(Math.Tau, 3);

    /// <summary>A blade weighs about 1.5 g at 5 in and grows with its area. A propeller has J = 0.055 m D², and the bell half as much.</summary>
    public double InertiaKgM2 => 1.5 * 0.055 * Blades * 0.0015 * Math.Pow(DiameterM / (5 * PropellerSize.InchM), 2) * DiameterM * DiameterM;

    public double FullV => Cells * FullCellV;

    public double NoLoadSpeedRadPerS => SpeedConstant * FullV;

    public double TopSpeedRadPerS => LoadedSpeedShare * NoLoadSpeedRadPerS;

    public double HoverSpeedRadPerS => HoverSpeedShare * TopSpeedRadPerS;

    public double TipSpeedMPerS => TopSpeedRadPerS * DiameterM / 2;

    public double TopThrustN => ThrustCoefficient * TopSpeedRadPerS * TopSpeedRadPerS;

    public double TopTorqueNm => DragCoefficient * TopSpeedRadPerS * TopSpeedRadPerS;

    public double NoLoadCurrentA => NoLoadCurrentShare * TopTorqueNm * SpeedConstant;

    /// <summary>At full throttle the supply's current is the winding's, which is torque × Kv.</summary>
    public double TopCurrentA => (TopTorqueNm * SpeedConstant) + NoLoadCurrentA;

    public double BatteryOhms => BatterySagShare * FullV / TopCurrentA;

    /// <summary>It takes the voltage that neither the back-EMF nor the battery does.</summary>
    public double WindingOhms => (1 - LoadedSpeedShare - BatterySagShare) * FullV / TopCurrentA;

    /// <summary>As its maker would write it, with what was assumed filled in.</summary>
    public string Size
    {
        get
        {
            double inches = DiameterM / PropellerSize.InchM;
            return $"{inches:0.###}x{inches * PitchRatio:0.##}{(Blades == 2 ? "" : $"x{Blades}")}";
        }
    }

    public double KvRpmPerV => Rpm.From(SpeedConstant);

    public override string ToString() => $"a {Size} propeller on a {KvRpmPerV:0} Kv motor and {Cells}S";
}
