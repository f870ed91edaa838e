using System.Globalization;
using HilBench.Bench.Rigs;
using HilBench.Lab;
using HilBench.VirtualRig.Faults;
using HilBench.VirtualRig.Habits;
using HilBench.VirtualRig.Physics;

namespace HilBench.Testing;

/// <summary>The devices of each shipped kind of rig.</summary>
internal enum DeviceSet
{
    BenchBoard,
    VescDynamixel,
    RaspberryPi,

    /// <summary>A Raspberry Pi with a tachometer, whose voltage and current come from the ESC's telemetry. It has no cell and no angle sensor.</summary>
    Telemetry,
}

/// <summary>A unit of 3 to 22 inches with a random mix of habits, and the rig file that its owner would write for it.</summary>
/// <param name="Seed">What it was drawn from.</param>
/// <param name="Set">Its devices.</param>
/// <param name="DiameterM">Of its propeller.</param>
/// <param name="Truth">As it is today.</param>
/// <param name="Text">The rig file, which is the same on every day.</param>
internal sealed record HobbyRig(int Seed, DeviceSet Set, double DiameterM, UnitTruth Truth, string Text)
{
    private const double InchM = 0.0254;
    private const double HalfChargedCellV = 3.75;
    private const double FullCellV = 4.2;

    /// <summary>The truth of <c>hover_thrust_coefficient</c>: at the hover speed, in today's air.</summary>
    public double HoverThrustCoefficient => Truth.ThrustAt(Truth.HoverSpeedRadPerS) / Math.Pow(Truth.HoverSpeedRadPerS, 2);

    public double HoverDragCoefficient => Truth.DragAt(Truth.HoverSpeedRadPerS) / Math.Pow(Truth.HoverSpeedRadPerS, 2);

    /// <summary>Diameters fill their range evenly, for any run of seeds.</summary>
    public static HobbyRig Draw(int seed, DeviceSet set = DeviceSet.BenchBoard)
    {
        double diameterM = (3 + (19 * (seed * 0.618034 % 1))) * InchM;
        var draw = new HobbyHabits(Stream(seed, 0));
        UnitTruth unit = draw.AddTo(UnitTruth.ForPropeller(diameterM, seed), diameterM, set);
        string text = string.Create(CultureInfo.InvariantCulture, $"""
            name = "hobby-{set}"
            startup_time = "{(set == DeviceSet.VescDynamixel ? 0.5 : 3)} s"
            {Limits(unit, draw)}
            [[arms]]
            name = "unit-{seed}"
            poles = 14
            kv = "{unit.SpeedConstant * draw.Between(0.95, 1.05) * 30 / Math.PI} rpm/V"
            diameter = "{diameterM} m"
            hover_speed = "{unit.HoverSpeedRadPerS} rad/s"
            {new HobbyDevices(unit, draw).Of(set)}
            """);
        return new HobbyRig(seed, set, diameterM, unit with { BatteryV = Cells(unit) * draw.Between(4, FullCellV) }, text);
    }

    /// <summary>The same unit with its battery at 50 to 100 %, air ±15 K and ±3 %, its current's zero ±0.5 A, and a warm motor.</summary>
    public HobbyRig OnAnotherDay(int day)
    {
        const double StandardKelvin = 288.15;
        var draw = new HobbyHabits(Stream(Seed, day));
        double air = RotorHabits.StandardAirKgM3 * draw.Between(0.97, 1.03) * StandardKelvin / (StandardKelvin + draw.Between(-15, 15));
        return this with
        {
            Truth = Truth with
            {
                BatteryV = Cells(Truth) * draw.Between(HalfChargedCellV, FullCellV),
                Rotor = Truth.Rotor with { AirDensityKgM3 = air, Warmth = draw.Between(0, 0.12) },
                Current = Truth.Current with { OffsetA = draw.Between(-0.5, 0.5) },
            },
        };
    }

    public RigSpec Spec() => RigFile.Parse(Text, "hobby.toml");

    /// <param name="seed">Picks the sensors' noise.</param>
    /// <param name="faults">Accidents and defects.</param>
    public VirtualBench Open(int seed, params Fault[] faults) => new(Spec(), Options(seed, faults));

    public VirtualOptions Options(int seed, params Fault[] faults) => new() { Seed = seed, Faults = faults, Unit = _ => Truth };

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"seed {Seed}, {Set}, {DiameterM / InchM:F1} in");

    private static double Cells(UnitTruth unit) => unit.BatteryV < 19 ? 4 : unit.BatteryV < 35 ? 6 : 12;

    // Neighbouring seeds of System.Random give related streams, so the seed is hashed first.
    public static Random Stream(int seed, int day) =>
        new(BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData([.. BitConverter.GetBytes(seed), .. BitConverter.GetBytes(day)])));

    // The current limit lies above what a full battery drives through the propeller, as the owner's ESC was chosen to.
    private static string Limits(UnitTruth unit, HobbyHabits draw)
    {
        double noLoad = unit.SpeedConstant * Cells(unit) * FullCellV;
        return string.Create(CultureInfo.InvariantCulture, $"""
            [limits]
            max_current = "{(draw.Between(1.25, 1.7) * unit.EscCurrentLimitA) + 0.5} A"
            max_speed = "{draw.Between(1, 1.15) * noLoad} rad/s"
            min_voltage = "{3.2 * Cells(unit)} V"
            max_voltage = "{4.5 * Cells(unit)} V"
            max_thrust = "{draw.Between(1.15, 1.6) * unit.ThrustCoefficient * noLoad * noLoad} N"
            min_tilt = "-100 deg"
            max_tilt = "100 deg"
            min_rise_time = "{(draw.IsRare() ? draw.Between(0.2, 1) : 0)} s"
            min_fall_time = "{(draw.IsRare() ? draw.Between(0.3, 1.5) : 0)} s"
            """);
    }
}
