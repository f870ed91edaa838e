using HilBench.Allocation;
using HilBench.Allocation.Geometry;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Flight;

/// <summary>Reads the <c>[[arm]]</c> sections of an airframe file: one for each rotor.</summary>
internal static class ArmSections
{
    private const int MinArms = 2;
    private const string NoServo = "none", OwnServo = "own";

    private static readonly string[] AlongArmKeys = ["azimuth", "length", "elevation", "root", "cant"];

    public static (Arm[] Arms, ArmLayout Layout) Read(TomlSection file)
    {
        TomlSection unit = file.RequireSection("unit");
        IReadOnlyList<TomlSection> sections = file.Sections("arm");
        if (sections.Count is < MinArms or > AirframeFile.MaxArms)
        {
            throw file.Error(
                $"has {sections.Count} [[arm]] sections. Give from {MinArms} to {AirframeFile.MaxArms}, each with an azimuth, a length and a spin.");
        }

        Arm[] arms = [.. sections.Select(section => Arm(section, sections, unit))];
        try
        {
            return (arms, new ArmLayout(arms));
        }
        catch (ArgumentException error)
        {
            throw sections[0].Error(error.Message);
        }
    }

    private static Arm Arm(TomlSection section, IReadOnlyList<TomlSection> all, TomlSection sharedUnit)
    {
        section.Allow([.. AlongArmKeys, "position", "axis", "spin", "servo", "thrust_loss", "unit"]);
        bool isPlaced = section["position"] is not null;
        bool isFixed = section["servo"]?.Is(NoServo) ?? isPlaced;
        int? sharedServo = isFixed ? null : SharedServo(section["servo"], all);
        Spin spin = section.Require("spin", "\"ccw\"").Choice(("ccw", Spin.CounterClockwise), ("cw", Spin.Clockwise));
        UnitModel unit = UnitSection.Read(sharedUnit, section.Section("unit"), needsServo: !isFixed && !isPlaced);
        Arm arm = isPlaced ? Placed(section, isFixed, spin, unit) : AlongArm(section, spin, unit);
        return arm with
        {
            IsFixed = isFixed,
            SharedServo = sharedServo,
            ThrustLoss = section["thrust_loss"]?.Quantity(Dimension.Share, "0 %", "90 %") ?? 0,
        };
    }

    private static Arm AlongArm(TomlSection section, Spin spin, UnitModel unit)
    {
        if (section["axis"] is { } axis)
        {
            throw axis.Error("goes with position. Give both, or turn this rotor with cant and elevation.");
        }

        Vec3 root = Place(section["root"]);
        return new Arm(
            section.RequireQuantity("azimuth", Dimension.Angle),
            section.Require("length", "\"0.35 m\"").Quantity(Dimension.Length, "1 mm", "100 m"),
            spin,
            unit)
        {
            ElevationRad = section["elevation"]?.Quantity(Dimension.Angle, "-80 deg", "80 deg") ?? 0,
            CantRad = section["cant"]?.Quantity(Dimension.Angle, "-180 deg", "180 deg") ?? 0,
            RootM = (root.X, root.Y, root.Z),
        };
    }

    private static Arm Placed(TomlSection section, bool isFixed, Spin spin, UnitModel unit)
    {
        if (AlongArmKeys.Select(key => section[key]).FirstOrDefault(value => value is not null) is { } other)
        {
            throw other.Error("cannot go with position. Place the rotor by position and axis, or by azimuth and length.");
        }

        if (!isFixed)
        {
            throw section["servo"]!.Error("needs an arm to turn about. Place the rotor by azimuth and length, not by position.");
        }

        Vec3 position = Place(section["position"]), axis = section["axis"]?.Triple(value => value.Number(-1e6, 1e6)) ?? Vec3.UnitZ;
        return axis.Length > 0
            ? Allocation.Arm.Fixed((position.X, position.Y, position.Z), (axis.X, axis.Y, axis.Z), spin, unit)
            : throw section["axis"]!.Error("has no direction. Give that of the thrust, like [0, 0, 1].");
    }

    private static Vec3 Place(TomlValue? list) => list?.Triple(Dimension.Length, "-100 m", "100 m") ?? default;

    // A shared servo takes the number of its first arm.
    private static int? SharedServo(TomlValue? servo, IReadOnlyList<TomlSection> all)
    {
        if (servo is null || servo.Is(OwnServo))
        {
            return null;
        }

        string name = servo.Text();
        int[] sharing = [.. Enumerable.Range(0, all.Count).Where(arm => all[arm]["servo"]?.Is(name) == true)];
        return sharing.Length > 1
            ? sharing[0]
            : throw servo.Error(
                $"is \"{name}\", which no other arm names. Give the arms on one servo the same name, or write \"{NoServo}\" "
                    + $"for a fixed rotor or \"{OwnServo}\" for a servo of its own.");
    }
}
