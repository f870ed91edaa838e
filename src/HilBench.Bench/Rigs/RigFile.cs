using System.Globalization;
using HilBench.Allocation;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.Logs;

namespace HilBench.Bench.Rigs;

/// <summary>Reads a rig file, and refuses a rig whose limits could not be enforced.</summary>
internal static class RigFile
{
    public const int MaxArms = 6;
    private const int MaxDevices = 64;
    private const int MaxNameLength = 100;

    public static RigSpec Load(string path) => Parse(InputFile.ReadText(path), path);

    public static RigSpec Parse(string text, string fileName)
    {
        TomlSection root = TomlFile.Parse(text, fileName);
        root.FormatVersion(1);
        root.Allow(
            "format_version", "name", "loop_rate", "startup_time", "air_density", "accept_no_power_cut",
            "limits", "guards", "arms", "devices", "virtual");
        SafetyLimits limits = SafetyLimits.Read(root.RequireSection("limits"));
        long period = Micros.FromSeconds(1 / (root["loop_rate"]?.Quantity(Dimension.Frequency, "50 Hz", "1000 Hz") ?? 200));
        IReadOnlyList<TomlSection> armSections = Listed(root, "arms", MaxArms), deviceSections = Listed(root, "devices", MaxDevices);
        ArmSpec[] arms = [.. armSections.Select(ReadArm)];
        var context = new RigContext([.. arms.Select(arm => arm.Poles)], limits, period);
        var rig = new RigSpec(
            fileName, text, root["name"]?.Text() ?? Path.GetFileNameWithoutExtension(fileName), limits, arms,
            [.. deviceSections.Select(section => DeviceCatalog.Read(section, context))])
        {
            Guards = GuardSettings.Read(root.Section("guards"), limits),
            LoopPeriodMicros = period,
            StartupS = root["startup_time"]?.Quantity(Dimension.Time, "0.2 s", "30 s") ?? 3,
            AirDensityKgM3 = root["air_density"]?.Quantity(Dimension.Density, "0.4 kg/m3", "1.6 kg/m3"),
            AcceptsNoPowerCut = root["accept_no_power_cut"]?.Flag() ?? false,
            Virtual = root["virtual"]?.Section(),
        };

        RequireDistinct(armSections, arms.Select(arm => arm.Name), "name");
        RequireDistinct(armSections, arms.Select(arm => $"{arm.AirframeArm}"), "airframe_arm");
        RequireDistinct(deviceSections, rig.Devices.Select(device => (device as SerialDeviceSettings)?.Serial.Port), "port");
        for (int arm = 0; arm < arms.Length; arm++)
        {
            RequireWiring(rig, arm, armSections[arm]);
        }

        RequireSensorsForOptionalLimits(rig, root.RequireSection("limits"));
        RequireTravelIfItTilts(rig, root.RequireSection("limits"));
        return rig;
    }

    /// <summary>The rig on other serial ports, given in the order of its serial devices. It is then opened as a real rig.</summary>
    public static RigSpec OnPorts(this RigSpec rig, IReadOnlyList<string> ports)
    {
        int count = rig.Devices.OfType<SerialDeviceSettings>().Count(), next = 0;
        if (ports.Distinct().Count() != count || ports.Count != count)
        {
            throw new InputException(
                "--port", $"{rig.FileName} has {count} serial device(s). Give --port once for each, in the file's order, each with its own port.");
        }

        if (rig.Virtual is not null && count + rig.LeftOffPorts().Count() != rig.Devices.Count)
        {
            throw new InputException("--port", $"{rig.FileName} is virtual and has devices that are not serial. Run it without --port.");
        }

        DeviceSettings Moved(DeviceSettings device) =>
            device is SerialDeviceSettings serial ? serial with { Serial = serial.Serial with { Port = ports[next++] } } : device;
        return rig with { Devices = [.. rig.Devices.Except(rig.LeftOffPorts()).Select(Moved)], Virtual = null };
    }

    /// <summary>The sensors of a virtual rig that no pseudo-terminal can carry, and that a run can do without.</summary>
    public static IEnumerable<DeviceSettings> LeftOffPorts(this RigSpec rig) =>
        rig.Devices.Where(device => rig.Virtual is not null && device is not SerialDeviceSettings && device.OnlyWatches);

    /// <summary>The arms that <c>--unit</c> names, by name or by number; all of them without it.</summary>
    public static IReadOnlyList<int> ChooseArms(this RigSpec rig, string? unit)
    {
        string[] names = [.. rig.Arms.Select(arm => arm.Name)];
        return unit is null ? [.. Enumerable.Range(0, names.Length)]
            : names.Contains(unit) ? [Array.IndexOf(names, unit)]
            : int.TryParse(unit, NumberStyles.None, CultureInfo.InvariantCulture, out int index) && index < names.Length ? [index]
            : throw new InputException("--unit", $"{rig.FileName} has no unit \"{unit}\". {Spelling.Suggest(unit, names)}");
    }

    private static IReadOnlyList<TomlSection> Listed(TomlSection root, string key, int max) =>
        root.Sections(key) is { Count: > 0 } sections && sections.Count <= max
            ? sections
            : throw root.Error($"a rig has from 1 to {max} [[{key}]] sections, and this has {root.Sections(key).Count}. Add or remove some.");

    private static ArmSpec ReadArm(TomlSection section, int index)
    {
        section.Allow(
            ["name", "poles", "kv", "diameter", "hover_speed", "airframe_arm", "spin", "cell", "unit_mass", "servo_gain", .. UnitDescription.Keys]);
        TomlValue name = section.Require("name", "\"front-left\""), poles = section.Require("poles", "14");
        if (string.IsNullOrWhiteSpace(name.Text()) || name.Text().Length > MaxNameLength)
        {
            throw name.Error($"must have from 1 to {MaxNameLength} characters. Give the unit a short name of its own.");
        }

        if (poles.Integer(2, 100) % 2 != 0)
        {
            throw poles.Error("must be even. Count the magnets in the bell, not the stator's teeth or the pole pairs.");
        }

        bool turns = section["cell"]?.Choice(("fixed", false), ("turns-with-arm", true)) ?? false;
        return new ArmSpec(name.Text(), poles.Integer(2, 100), section["airframe_arm"]?.Integer(0, 63) ?? index)
        {
            SpeedConstant = section["kv"]?.Positive(Dimension.SpeedConstant),
            DiameterM = section["diameter"]?.Positive(Dimension.Diameter),
            HoverSpeedRadPerS = section["hover_speed"]?.Positive(Dimension.RotationalSpeed),
            Description = UnitDescription.Of(key => section[key] is { } value ? FreeText(value) : null),
            Spin = section["spin"]?.Choice(("ccw", Spin.CounterClockwise), ("cw", Spin.Clockwise)),
            CellTurnsWithArm = turns,
            UnitMassKg = turns ? section.RequirePositive("unit_mass", Dimension.Mass) : section["unit_mass"]?.Positive(Dimension.Mass) ?? 0,
            ServoGainPerS = section["servo_gain"]?.Quantity(Dimension.Frequency, "1 /s", "100 /s") ?? 10,
        };
    }

    private static string FreeText(TomlValue value) => value.Text().Length <= UnitDescription.MaxLength
        ? value.Text()
        : throw value.Error($"has over {UnitDescription.MaxLength} characters. Shorten it.");

    private static void RequireDistinct(IReadOnlyList<TomlSection> sections, IEnumerable<string?> values, string key)
    {
        var seen = new HashSet<string>();
        foreach ((TomlSection section, string? value) in sections.Zip(values))
        {
            if (value is not null && !seen.Add(value))
            {
                throw new InputException(section[key]?.Place ?? section.Place, $"{key} \"{value}\" is used twice. Give each its own.");
            }
        }
    }

    private static void RequireSensorsForOptionalLimits(RigSpec rig, TomlSection limits)
    {
        foreach (ChannelRow row in Channels.All)
        {
            bool isMeasured = rig.Devices.SelectMany(device => device.Measures).Any(role => role.Channel == row.Channel);
            if (!isMeasured && row.Limits.FirstOrDefault(limit => limit.IsOptional && limits[limit.Key] is not null) is { } unheld)
            {
                throw limits[unheld.Key]!.Error($"could never trip, as nothing measures the {row.Channel.Word()}. Remove it, or add that sensor.");
            }
        }
    }

    private static void RequireTravelIfItTilts(RigSpec rig, TomlSection limits)
    {
        if (Enumerable.Range(0, rig.Arms.Count).Any(arm => rig.HasServo(arm) || rig.SourceOf(arm, Channel.Tilt) is not null))
        {
            SafetyLimits.RequireTravel(limits);
        }
    }

    private static void RequireWiring(RigSpec rig, int arm, TomlSection section)
    {
        int Drivers(Actuator actuator) => rig.Devices.SelectMany(device => device.Drives).Count(role => role == new DriverRole(arm, actuator));
        if (Drivers(Actuator.Esc) != 1 || Drivers(Actuator.Servo) > 1)
        {
            throw section.Error(
                $"arm {arm} has {Drivers(Actuator.Esc)} ESC outputs and {Drivers(Actuator.Servo)} servo outputs. "
                    + "Give it one ESC and at most one servo in [[devices]].");
        }

        foreach (Channel channel in Channels.All.Where(row => row.Need == ChannelNeed.Always).Select(row => row.Channel))
        {
            if (rig.SourceOf(arm, channel) is null)
            {
                throw section.Error(
                    $"nothing measures the {channel.Word()} of arm {arm}, so its limit could never trip. Add that sensor in [[devices]].");
            }
        }
    }
}
