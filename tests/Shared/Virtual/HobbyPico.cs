using System.Globalization;
using HilBench.Lab;
using HilBench.VirtualRig.Faults;
using HilBench.VirtualRig.Habits;
using HilBench.VirtualRig.Physics;

namespace HilBench.Testing;

/// <summary>What an arm on a Pico board is measured by, beside its ESC's speed.</summary>
internal enum PicoSensors
{
    /// <summary>Two cells, voltage, current and the servo's angle.</summary>
    All,

    /// <summary>Nothing but its ESC's coarse telemetry.</summary>
    EscOnly,
}

/// <summary>The units of <see cref="HobbyRig"/> behind a Pico board, each with a random mix of a DShot ESC's habits.</summary>
internal static class HobbyPico
{
    public const int QuadArms = 4;

    /// <summary>Its <see cref="HobbyRig.Set"/> is the older set that has the same sensors.</summary>
    public static HobbyRig Draw(int seed, PicoSensors sensors)
    {
        HobbyRig plain = HobbyRig.Draw(seed);
        HobbyHabits draw = Habits(seed);
        bool hasAll = sensors == PicoSensors.All;
        string servo = hasAll ? $"servo_pulse = ['500 us', '2500 us']\nservo_angle = ['-135 deg', '135 deg']\nservo_rate = '{(draw.IsEveryday() ? 50 : 300)} Hz'" : "";
        string text = $"""
            {Head(plain, $"pico-{sensors}", arms: 1)}
            {Board(draw)}
            {(hasAll ? $"{Sensors(plain.Truth)}\ntilt_scale = '90.9 deg'\ntilt_zero = '1.65 V'" : "")}
            {Output(0, draw)}
            {servo}
            """;
        UnitTruth truth = WithDshot(plain.Truth, draw);
        return plain with
        {
            Set = hasAll ? DeviceSet.BenchBoard : DeviceSet.Telemetry,
            Text = text,
            Truth = hasAll ? truth with { Dshot = WithAnyFirmware(truth.Dshot, draw) } : truth with { Current = new() },
        };
    }

    /// <summary>Four such units without servos, on a battery of four times the size. The board's sensors serve the first.</summary>
    public static HobbyRig DrawQuad(int seed)
    {
        HobbyRig plain = HobbyRig.Draw(seed);
        HobbyHabits draw = Habits(seed);
        string text = $"""
            {Head(plain, "pico-quad", QuadArms)}
            {Board(draw)}
            one_battery = true
            sensor_arm = 0
            {Sensors(plain.Truth)}
            {string.Join('\n', Enumerable.Range(0, QuadArms).Select(arm => Output(arm, draw)))}
            """;
        return plain with { Text = text, Truth = plain.Truth with { BatteryOhms = plain.Truth.BatteryOhms / QuadArms } };
    }

    /// <summary>Each ESC of a quad has DShot habits of its own, which are the same on every day.</summary>
    public static VirtualBench OpenQuad(HobbyRig quad, int noise, params Fault[] faults)
    {
        HobbyHabits draw = Habits(-quad.Seed);
        return new VirtualBench(quad.Spec(), new VirtualOptions { Seed = noise, Faults = faults, Unit = _ => WithDshot(quad.Truth, draw) });
    }

    // A stream of its own leaves the draws of HobbyRig as they are.
    private static HobbyHabits Habits(int seed) => new(HobbyRig.Stream(seed, day: -1));

    private static UnitTruth WithDshot(UnitTruth unit, HobbyHabits draw) => unit with
    {
        Esc = unit.Esc with { Deadband = 0, Saturation = 1 },
        Dshot = new DshotHabits
        {
            DamagedReplies = draw.IsEveryday() ? draw.Between(0, 0.03) : 0,
            MissingReplies = draw.IsEveryday() ? draw.Between(0, 0.03) : 0,
            WildReplies = draw.IsRare() ? draw.Between(0, 0.002) : 0,
            StartGarbage = draw.IsEveryday(),
            Jitter = draw.IsEveryday() ? draw.Between(0.1, 3) : 0,
            CurrentError = draw.IsEveryday() ? draw.Between(-0.15, 0.15) : 0,
            UsbBurstS = !draw.IsEveryday() ? 0 : draw.IsRare() ? 0.016 : draw.Between(0.001, 0.005),
        },
    };

    // With the board's own sensors, an ESC need not send its voltage and current.
    private static DshotHabits WithAnyFirmware(DshotHabits esc, HobbyHabits draw) =>
        esc with { Telemetry = draw.IsRare() ? [] : esc.Telemetry, IsBluejay = draw.IsEveryday() };

    // The plain rig's file up to its devices, with its one arm repeated.
    private static string Head(HobbyRig plain, string name, int arms)
    {
        int limitsAt = plain.Text.IndexOf("[limits]", StringComparison.Ordinal), armAt = plain.Text.IndexOf("[[arms]]", StringComparison.Ordinal);
        string arm = plain.Text[armAt..plain.Text.IndexOf("[[devices]]", StringComparison.Ordinal)];
        return $"name = '{name}'\nstartup_time = '5 s'\n{plain.Text[limitsAt..armAt]}"
            + string.Concat(Enumerable.Range(0, arms).Select(index => arm.Replace("unit-", $"unit-{index}-", StringComparison.Ordinal)));
    }

    private static string Board(HobbyHabits draw) => $"[[devices]]\ntype = 'pico-board'\nport = 'virtual'\nrelay = {(draw.IsRare() ? "false" : "true")}";

    private static string Output(int arm, HobbyHabits draw) =>
        $"[[devices.outputs]]\nchannel = {arm}\narm = {arm}\nesc = '{(draw.IsEveryday() ? "dshot300" : "dshot600")}'";

    private static string Sensors(UnitTruth unit) => string.Create(CultureInfo.InvariantCulture, $"""
        voltage_scale = "{0.48 * unit.BatteryV} V"
        current_scale = "{((2.4 * unit.EscCurrentLimitA) + 1) / 1.65} A"
        current_zero = "1.65 V"
        thrust_scale = "{3e-6 * unit.HoverThrustN} N"
        torque_scale = "{3.5e-6 * unit.HoverTorqueNm} N m"
        cell_rate = "80 Hz"
        """);
}
