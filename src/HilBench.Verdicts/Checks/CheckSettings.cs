using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Verdicts.Checks;

/// <summary>The sizes of change at which a measurement turns marginal, and at which it fails.</summary>
internal sealed record Limit(double Marginal, double Fail);

/// <summary>A plan's <c>[check]</c> section. What it leaves out comes from the plan that is shipped.</summary>
/// <param name="Limits">By <see cref="Gauge.Key"/>. A measurement that is switched off has none.</param>
/// <param name="Mission">For a check that is given an airframe.</param>
internal sealed record CheckSettings(IReadOnlyDictionary<string, Limit> Limits, MissionSettings Mission)
{
    public const string ShippedPlan = "check";

    // A direction is ±1, so it changes by nothing or by 2.
    private static readonly Limit SameSign = new(0.5, 1);

    public static CheckSettings Default => field ??= Of(Shipped);

    private static TomlSection Shipped
    {
        get
        {
            const string Name = $"{ShippedPlan}.toml";
            using var reader = new StreamReader(typeof(CheckSettings).Assembly.GetManifestResourceStream(Name) ?? Stream.Null);
            return TomlFile.Parse(reader.ReadToEnd(), Name).Section("check");
        }
    }

    /// <param name="section">A plan's <c>[check]</c> section.</param>
    /// <param name="skipped">Keys to switch off, whatever the plan says.</param>
    /// <exception cref="InputException">A key is unknown, or a limit makes no sense.</exception>
    public static CheckSettings Of(TomlSection section, params IReadOnlyList<string> skipped)
    {
        string[] keys = [.. Gauge.All.Select(gauge => gauge.Key)];
        if (skipped.Except(keys).FirstOrDefault() is { } unknown)
        {
            throw new InputException("--skip", $"there is no measurement \"{unknown}\". {Spelling.Suggest(unknown, keys)}");
        }

        TomlSection own = section.Allow("limits", "mission"), shipped = Shipped;
        TomlSection given = own.Section("limits").Allow(keys);
        var limits = new Dictionary<string, Limit>();
        foreach (Gauge gauge in Gauge.All)
        {
            if (Read(gauge, given[gauge.Key] ?? shipped.Section("limits").Require(gauge.Key, "\"off\"")) is { } limit
                && !skipped.Contains(gauge.Key))
            {
                limits[gauge.Key] = limit;
            }
        }

        return limits.Count > 0
            ? new CheckSettings(limits, MissionSettings.Read(own.Section("mission"), shipped.Section("mission")))
            : throw given.Error("every measurement is off, so the check could never fail. Switch some on.");
    }

    private static Limit? Read(Gauge gauge, TomlValue value)
    {
        if (gauge.IsDirection)
        {
            return value.Choice("on", "off") == "on" ? SameSign : null;
        }

        Dimension dimension = gauge.Absolute ?? Dimension.Share;
        if (value.Content is not TomlSection section)
        {
            return value.Is("off")
                ? null
                : throw value.Error($"must be \"off\" or two limits. Write it like {{ marginal = \"...\", fail = \"{dimension.Example}\" }}.");
        }

        section.Allow("marginal", "fail");
        var limit = new Limit(section.RequirePositive("marginal", dimension), section.RequirePositive("fail", dimension));
        return limit.Marginal < limit.Fail ? limit : throw value.Error("has a marginal limit that is not below its fail limit. Lower it.");
    }
}

/// <summary>A plan's <c>[check.mission]</c> section. Trajectories stay as text, since their files matter only to a check that flies.</summary>
internal sealed record MissionSettings(
    IReadOnlyList<TomlValue> Trajectories, int Samples, double MinCompleted, double MinMargin, double TrackingErrorRad, TomlValue Flight)
{
    public const int MaxTrajectories = 50;

    public static MissionSettings Read(TomlSection own, TomlSection shipped)
    {
        own.Allow("trajectories", "samples", "min_completed", "min_margin", "tracking_error", "flight");
        TomlValue Value(string key) => own[key] ?? shipped.Require(key, "...");
        List<TomlValue> trajectories = Value("trajectories").Items();
        if (trajectories.Count is 0 or > MaxTrajectories)
        {
            throw Value("trajectories").Error($"must name from 1 to {MaxTrajectories}. Write it like [\"figure8\"].");
        }

        return new MissionSettings(
            trajectories,
            Value("samples").Integer(1, 1000),
            Value("min_completed").Quantity(Dimension.Share, "1 %", "100 %"),
            Value("min_margin").Quantity(Dimension.Share, "0 %", "90 %"),
            Value("tracking_error").Quantity(Dimension.Angle, "0.5 deg", "25 deg"),
            Value("flight"));
    }
}
