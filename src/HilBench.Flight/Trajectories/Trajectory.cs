using System.Globalization;
using HilBench.Files;

namespace HilBench.Flight;

/// <summary>What a flight should do. It holds no state, so flights on many threads may share one.</summary>
/// <param name="Name">As the user would type it.</param>
/// <param name="DurationS">How long the flight lasts.</param>
/// <param name="At">The reference at a time. It allocates no memory.</param>
internal sealed record Trajectory(string Name, double DurationS, Func<double, Reference> At)
{
    private const double EaseS = 3, AmplitudeRad = 0.55, LapS = 20;
    private const double MoveM = 3, MoveS = 6, RestS = 2;
    private const double SpoolS = 2, ClimbS = 3, HeightM = 1, AloftS = 3, DescentAtS = SpoolS + ClimbS + AloftS, LandedAtS = DescentAtS + ClimbS;

    private static readonly string[] Names = ["hover", "move", "takeoff", "figure8", "roll:1.4", "pitch:1.4", "yaw:1.4", "cartwheel", "screw"];

    /// <summary>The arm that stops its rotor and turns a screw, if there is one.</summary>
    public int? ScrewArm { get; init; }

    /// <summary>There is a ground at z = 0, on which the flight starts with its rotors at rest.</summary>
    public bool StartsOnGround { get; init; }

    /// <summary>The share of its demand that the controller asks for at a time, to spin the rotors up and down. Null for all of it.</summary>
    public Func<double, double>? DemandShare { get; init; }

    /// <summary>Its whole point is to lean, or to lose a rotor's lift, without moving. An airframe that has to bank cannot.</summary>
    public bool NeedsSidewaysPush { get; init; }

    /// <summary>The controller flies where it likes, so no tracking error ends the flight.</summary>
    public bool IsFree { get; private init; }

    /// <summary>For a controller that flies its own mission from the ground, and by default ends the flight itself.</summary>
    public static Trajectory Free(string name, double durationS = double.PositiveInfinity) =>
        new(name, durationS, _ => Turning.Level.At()) { StartsOnGround = true, IsFree = true };

    /// <summary>A built-in trajectory by its name, or a CSV file by its path.</summary>
    /// <exception cref="InputException">It is neither.</exception>
    public static Trajectory Parse(string text, string place = "--trajectory") => text.ToLowerInvariant().Split(':') switch
    {
        ["hover"] => new("hover", 10, _ => Turning.Level.At()),
        ["move", .. string[] distance] => Move(text, distance, place),
        ["takeoff"] => TakeOff(),
        ["figure8"] => new("figure8", LapS + EaseS, Figure8),
        ["roll", .. string[] period] => Oscillation(text, Vec3.UnitX, period, place) with { NeedsSidewaysPush = true },
        ["pitch", .. string[] period] => Oscillation(text, Vec3.UnitY, period, place) with { NeedsSidewaysPush = true },
        ["yaw", .. string[] period] => Oscillation(text, Vec3.UnitZ, period, place),
        ["cartwheel"] => new("cartwheel", 40, Cartwheel) { NeedsSidewaysPush = true },
        ["screw"] => new("screw", ScrewTask.DurationS, _ => Turning.Level.At()) { ScrewArm = 0, NeedsSidewaysPush = true },
        _ when Path.Exists(text) || text.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) => TrajectoryFile.Load(text),
        _ => throw new InputException(place, $"\"{text}\" is no trajectory and no CSV file. {Spelling.Suggest(text, Names)}"),
    };

    private static Trajectory Oscillation(string name, Vec3 axis, string[] rest, string place)
    {
        double period = Number(rest)
            ?? throw new InputException(place, $"\"{name}\" needs a period from 0.1 to 100 seconds. Write it like {name.Split(':')[0]}:1.4");
        double pace = Math.Tau / period;
        return new(
            name.ToLowerInvariant(),
            13,
            time => Turning.Level.Then(axis, AmplitudeRad * (Signal.Ease(time, EaseS) * new Signal(pace * time, pace).Sine)).At());
    }

    private static Trajectory Move(string name, string[] rest, string place)
    {
        double distance = (rest is [] ? MoveM : Number(rest))
            ?? throw new InputException(place, $"\"{name}\" needs a distance from 0.1 to 100 metres. Write it like move:3");
        return new(name.ToLowerInvariant(), MoveS + RestS, time => Turning.Level.At(x: distance * Signal.SmoothEase(time, MoveS)));
    }

    private static Trajectory TakeOff() => new(
        "takeoff",
        LandedAtS + SpoolS,
        time => Turning.Level.At(z: HeightM * (Signal.Ease(time - SpoolS, ClimbS) - Signal.Ease(time - DescentAtS, ClimbS))))
    {
        StartsOnGround = true,
        DemandShare = time => (Signal.Ease(time, SpoolS) - Signal.Ease(time - LandedAtS, SpoolS)).Value,
    };

    /// <summary>What follows a name's colon, from 0.1 to 100.</summary>
    private static double? Number(string[] rest) =>
        rest is [string text] && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && number is >= 0.1 and <= 100
            ? number
            : null;

    // One lap from rest to rest, on all six axes, at the paper's peak speeds of 0.4 m/s and 0.5 rad/s.
    private static Reference Figure8(double time)
    {
        Signal phase = Math.Tau / LapS * (Signal.EasedClock(time, EaseS) - Signal.EasedClock(time - LapS, EaseS));
        Signal once = phase.Sine, twice = (2 * phase).Sine;
        return Turning.Euler(0.6 * twice, 0.5 * once, 0.9 * once).At(0.88 * once, 0.44 * twice, 0.25 * once);
    }

    private static Reference Cartwheel(double time) =>
        Turning.Level.Then(Vec3.UnitY, Math.PI / 2 * Signal.Ease(time, 6)).Then(Vec3.UnitZ, 0.2 * Signal.EasedClock(time - 6, 1)).At();
}
