using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using UnitsNet;

namespace HilBench.Files;

/// <summary>A kind of quantity, and the ways that people type its units. Converts to SI.</summary>
internal sealed partial class Dimension
{
    private readonly Dictionary<string, Func<double, double>> units = [];

    private Dimension(string name, string example, params (string Spellings, Func<double, double> ToSi)[] known)
    {
        Name = name;
        Example = example;
        foreach ((string spellings, Func<double, double> toSi) in known)
        {
            foreach (string spelling in spellings.Split(' '))
            {
                units.Add(spelling, toSi);
            }
        }

        UnitNames = string.Join(", ", known.Select(unit => unit.Spellings.Split(' ')[0]));
    }

    public static Dimension Time { get; } = new("time", "0.5 s",
        ("s sec secs second seconds", x => x),
        ("ms msec", x => Duration.FromMilliseconds(x).Seconds),
        ("us usec", x => Duration.FromMicroseconds(x).Seconds),
        ("ns", x => Duration.FromNanoseconds(x).Seconds),
        ("min", x => Duration.FromMinutes(x).Seconds),
        ("h", x => Duration.FromHours(x).Seconds));

    /// <summary>A rate of events, or a first-order gain.</summary>
    public static Dimension Frequency { get; } = new("frequency", "200 Hz",
        ("hz /s 1/s", x => x),
        ("khz", x => UnitsNet.Frequency.FromKilohertz(x).Hertz),
        ("mhz", x => UnitsNet.Frequency.FromMegahertz(x).Hertz));

    public static Dimension Length { get; } = new("length", "0.35 m",
        ("m", x => x),
        ("cm", x => UnitsNet.Length.FromCentimeters(x).Meters),
        ("mm", x => UnitsNet.Length.FromMillimeters(x).Meters),
        ("in inch inches \"", x => UnitsNet.Length.FromInches(x).Meters));

    /// <summary>A propeller's: a length, or its size as its maker writes it. See <see cref="PropellerSize"/>.</summary>
    public static Dimension Diameter { get; } = new("length", "10x4.5");

    public static Dimension Mass { get; } = new("mass", "500 g",
        ("kg", x => x),
        ("g", x => UnitsNet.Mass.FromGrams(x).Kilograms),
        ("lb", x => UnitsNet.Mass.FromPounds(x).Kilograms),
        ("oz", x => UnitsNet.Mass.FromOunces(x).Kilograms));

    public static Dimension Angle { get; } = new("angle", "90 deg",
        ("rad radian radians", x => x),
        ("deg ° degree degrees", x => UnitsNet.Angle.FromDegrees(x).Radians),
        ("rev turn turns", x => UnitsNet.Angle.FromRevolutions(x).Radians));

    public static Dimension RotationalSpeed { get; } = new("rotational speed", "8700 rpm",
        ("rpm r/min rev/min 1/min", x => UnitsNet.RotationalSpeed.FromRevolutionsPerMinute(x).RadiansPerSecond),
        ("rad/s", x => x),
        ("deg/s °/s", x => UnitsNet.RotationalSpeed.FromDegreesPerSecond(x).RadiansPerSecond),
        ("rps r/s rev/s hz", x => UnitsNet.RotationalSpeed.FromRevolutionsPerSecond(x).RadiansPerSecond));

    public static Dimension RotationalAcceleration { get; } = new("rotational acceleration", "12000 rpm/s",
        ("rpm/s", x => UnitsNet.RotationalAcceleration.FromRevolutionsPerMinutePerSecond(x).RadiansPerSecondSquared),
        ("rad/s2", x => x),
        ("deg/s2 °/s2", x => UnitsNet.RotationalAcceleration.FromDegreesPerSecondSquared(x).RadiansPerSecondSquared));

    public static Dimension Speed { get; } = new("speed", "2 m/s",
        ("m/s", x => x),
        ("km/h kph", x => UnitsNet.Speed.FromKilometersPerHour(x).MetersPerSecond),
        ("kn knot knots", x => UnitsNet.Speed.FromKnots(x).MetersPerSecond),
        ("mph", x => UnitsNet.Speed.FromMilesPerHour(x).MetersPerSecond));

    public static Dimension Area { get; } = new("area", "0.1 m2",
        ("m2", x => x),
        ("cm2", x => UnitsNet.Area.FromSquareCentimeters(x).SquareMeters));

    public static Dimension Acceleration { get; } = new("acceleration", "9.81 m/s2", ("m/s2", x => x));

    public static Dimension Force { get; } = new("force", "25 N",
        ("n newton newtons", x => x),
        ("mn", x => UnitsNet.Force.FromMillinewtons(x).Newtons),
        ("kgf kg", x => UnitsNet.Force.FromKilogramsForce(x).Newtons),
        ("gf g gram grams", x => UnitsNet.Force.FromKilogramsForce(x / 1000).Newtons),
        ("lbf lb lbs", x => UnitsNet.Force.FromPoundsForce(x).Newtons),
        ("ozf oz", x => UnitsNet.Force.FromOunceForce(x).Newtons));

    public static Dimension Torque { get; } = new("torque", "0.5 N m",
        ("nm", x => x),
        ("ncm", x => UnitsNet.Torque.FromNewtonCentimeters(x).NewtonMeters),
        ("nmm mnm", x => UnitsNet.Torque.FromNewtonMillimeters(x).NewtonMeters),
        ("kgfm kgm", x => UnitsNet.Torque.FromKilogramForceMeters(x).NewtonMeters),
        ("kgfcm kgcm", x => UnitsNet.Torque.FromKilogramForceCentimeters(x).NewtonMeters),
        ("gfcm gcm", x => UnitsNet.Torque.FromGramForceCentimeters(x).NewtonMeters),
        ("lbfft ftlb lbft ftlbf", x => UnitsNet.Torque.FromPoundForceFeet(x).NewtonMeters),
        ("lbfin inlb lbin inlbf", x => UnitsNet.Torque.FromPoundForceInches(x).NewtonMeters),
        ("ozfin ozin inoz", x => UnitsNet.Torque.FromPoundForceInches(x / 16).NewtonMeters));

    public static Dimension Inertia { get; } = new("moment of inertia", "4.5e-4 kg m2",
        ("kgm2", x => x),
        ("gcm2", x => MassMomentOfInertia.FromGramSquareCentimeters(x).KilogramSquareMeters));

    public static Dimension Voltage { get; } = new("voltage", "23 V",
        ("v volt volts", x => x),
        ("mv", x => ElectricPotential.FromMillivolts(x).Volts));

    public static Dimension Current { get; } = new("current", "17 A",
        ("a amp amps ampere amperes", x => x),
        ("ma", x => ElectricCurrent.FromMilliamperes(x).Amperes));

    public static Dimension Charge { get; } = new("charge", "1500 mAh",
        ("ah", x => ElectricCharge.FromAmpereHours(x).Coulombs),
        ("mah", x => ElectricCharge.FromMilliampereHours(x).Coulombs));

    public static Dimension Resistance { get; } = new("resistance", "2 mohm",
        ("ohm ω", x => x),
        ("mohm mω", x => ElectricResistance.FromMilliohms(x).Ohms),
        ("kohm kω", x => ElectricResistance.FromKiloohms(x).Ohms));

    public static Dimension Power { get; } = new("power", "300 W",
        ("w watt watts", x => x),
        ("mw", x => (double)UnitsNet.Power.FromMilliwatts(x).Watts),
        ("kw", x => (double)UnitsNet.Power.FromKilowatts(x).Watts));

    /// <summary>In kelvin. It is no difference of temperatures, so <see cref="Factor"/> does not apply.</summary>
    public static Dimension Temperature { get; } = new("temperature", "20 degC",
        ("degc °c c celsius", x => UnitsNet.Temperature.FromDegreesCelsius(x).Kelvins),
        ("degf °f f fahrenheit", x => UnitsNet.Temperature.FromDegreesFahrenheit(x).Kelvins),
        ("k kelvin", x => x));

    public static Dimension Pressure { get; } = new("pressure", "1013 hPa",
        ("hpa mbar", x => UnitsNet.Pressure.FromHectopascals(x).Pascals),
        ("kpa", x => UnitsNet.Pressure.FromKilopascals(x).Pascals),
        ("pa", x => x),
        ("bar", x => UnitsNet.Pressure.FromBars(x).Pascals),
        ("inhg", x => UnitsNet.Pressure.FromInchesOfMercury(x).Pascals),
        ("mmhg", x => UnitsNet.Pressure.FromMillimetersOfMercury(x).Pascals));

    public static Dimension Density { get; } = new("density", "1.225 kg/m3",
        ("kg/m3", x => x),
        ("g/l", x => UnitsNet.Density.FromGramsPerLiter(x).KilogramsPerCubicMeter));

    /// <summary>A motor's Kv, in rad/s per volt.</summary>
    public static Dimension SpeedConstant { get; } = new("speed constant", "480 rpm/V",
        ("rpm/v kv", x => UnitsNet.RotationalSpeed.FromRevolutionsPerMinute(x).RadiansPerSecond),
        ("rad/s/v", x => x));

    // A radian is a pure number, so N s²/rad² is N s².
    public static Dimension ThrustCoefficient { get; } = new("thrust coefficient", "2.14e-5 N s2", ("ns2 ns2/rad2", x => x));

    public static Dimension DragCoefficient { get; } = new("drag coefficient", "3.5e-7 N m s2", ("nms2 nms2/rad2", x => x));

    /// <summary>A controller's gain from an error to an acceleration.</summary>
    public static Dimension Stiffness { get; } = new("stiffness", "6 /s2", ("/s2 1/s2", x => x));

    public static Dimension PerLength { get; } = new("inverse length", "10 /m", ("/m 1/m", x => x));

    /// <summary>A share of a whole: 1 is 100 %.</summary>
    public static Dimension Share { get; } = new("share", "50 %", ("% percent", x => Ratio.FromPercent(x).DecimalFractions));

    public string Name { get; }

    public string Example { get; }

    private string UnitNames { get; }

    /// <summary>How many SI units one <paramref name="unit"/> is, or null if it is no unit of this dimension.</summary>
    public double? Factor(string unit) => units.TryGetValue(Normalize(unit), out Func<double, double>? toSi) ? toSi(1) : null;

    /// <summary>Reads a number and its unit, such as <c>17 A</c>.</summary>
    /// <exception cref="InputException">The text is no such quantity; <paramref name="place"/> opens the message.</exception>
    public double Parse(string text, string place)
    {
        if (this == Diameter)
        {
            return PropellerSize.Parse(text, place).DiameterM;
        }

        Match match = NumberAndUnit().Match(text.Replace('−', '-'));
        if (!match.Success || match.Groups["unit"].Value.Length == 0 || match.Groups["unit"].Value[0] is ',' or '.')
        {
            throw new InputException(place, $"\"{text}\" is not a number with a unit of {Name}. Write it like \"{Example}\", with a decimal point.");
        }

        if (!units.TryGetValue(Normalize(match.Groups["unit"].Value), out Func<double, double>? toSi))
        {
            throw new InputException(
                place, $"\"{match.Groups["unit"].Value}\" is not a unit of {Name}. Write it like \"{Example}\" (known: {UnitNames}).");
        }

        double number = double.Parse(match.Groups["number"].ValueSpan, CultureInfo.InvariantCulture);
        return Math.Abs(number) < 1e15 ? toSi(number) : throw new InputException(place, $"\"{text}\" is too large. Write it like \"{Example}\".");
    }

    // Letter case, both micro signs, superscripts and every way to write a product are spelling, not meaning.
    private static string Normalize(string unit)
    {
        var plain = new StringBuilder();
        foreach (char letter in unit.Where(letter => !char.IsWhiteSpace(letter) && !"·⋅*.-^".Contains(letter, StringComparison.Ordinal)))
        {
            plain.Append(letter switch
            {
                '\u00B5' or '\u03BC' or '\u039C' => 'u',
                '\u03A9' or '\u2126' => 'ω',
                '²' => '2',
                '³' => '3',
                _ => char.ToLowerInvariant(letter),
            });
        }

        return plain.ToString();
    }

    [GeneratedRegex(@"^\s*(?<number>[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)\s*(?<unit>.*)$")]
    private static partial Regex NumberAndUnit();
}
