using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.VirtualRig.Habits;

/// <summary>How a propeller departs from the square law, and a motor from its cold constants. The defaults are no habit at all.</summary>
internal sealed record RotorHabits
{
    /// <summary>The air in which a unit's thrust and drag coefficients are stated.</summary>
    public const double StandardAirKgM3 = 1.225;

    // A blade's gain from its Reynolds number flattens as the speed grows.
    private const double Flattening = 0.25;

    public static string[] Keys { get; } =
        ["air_density", "air_temperature", "thrust_coefficient_rise", "drag_coefficient_rise", "motor_heating", "motor_warmth"];

    public double AirDensityKgM3 { get; init; } = StandardAirKgM3;

    /// <summary>The air's pressure follows from this and its density.</summary>
    public double AirTemperatureK { get; init; } = Channels.ZeroCelsiusK + 20;

    /// <summary>The slope of CT against speed at hover, each as a share of its value there.</summary>
    public double ThrustRise { get; init; }

    /// <summary>The same for CP.</summary>
    public double DragRise { get; init; }

    /// <summary>The share by which the winding's resistance would grow in a long hover. 10 % is about 25 K.</summary>
    public double Heating { get; init; }

    /// <summary>The share by which it has grown already, at the start.</summary>
    public double Warmth { get; init; }

    /// <summary>What multiplies the thrust coefficient, at a speed given as a share of the hover speed.</summary>
    public double ThrustFactor(double hoverShare) => Factor(ThrustRise, hoverShare);

    /// <summary>What multiplies the drag coefficient there.</summary>
    public double DragFactor(double hoverShare) => Factor(DragRise, hoverShare);

    public RotorHabits With(TomlSection section) => new()
    {
        AirDensityKgM3 = section["air_density"]?.Quantity(Dimension.Density, "0.4 kg/m3", "1.6 kg/m3") ?? AirDensityKgM3,
        AirTemperatureK = section["air_temperature"]?.Quantity(Dimension.Temperature, "-30 degC", "60 degC") ?? AirTemperatureK,
        ThrustRise = section["thrust_coefficient_rise"]?.Quantity(Dimension.Share, "-30 %", "30 %") ?? ThrustRise,
        DragRise = section["drag_coefficient_rise"]?.Quantity(Dimension.Share, "-30 %", "30 %") ?? DragRise,
        Heating = section["motor_heating"]?.Quantity(Dimension.Share, "0 %", "50 %") ?? Heating,
        Warmth = section["motor_warmth"]?.Quantity(Dimension.Share, "0 %", "50 %") ?? Warmth,
    };

    private double Factor(double rise, double hoverShare)
    {
        double beyondHover = Math.Min(hoverShare - 1, 1 / (2 * Flattening));
        return AirDensityKgM3 / StandardAirKgM3 * (1 + (rise * beyondHover * (1 - (Flattening * beyondHover))));
    }
}
