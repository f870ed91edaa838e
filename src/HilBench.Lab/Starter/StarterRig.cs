using System.Text.RegularExpressions;
using HilBench.Files;
using static HilBench.Lab.Starter.Rounded;

namespace HilBench.Lab.Starter;

/// <summary>Writes the rig file of one arm on a bench board, with limits, sensors and a virtual unit that are sized for a build.</summary>
internal static partial class StarterRig
{
    public const int MaxCells = 14;

    // A propeller that loads its motor more than the estimate says also turns more slowly, which takes back part of the difference.
    private const double LimitOverEstimate = 1.4;

    // Speeding up takes several times the propeller's steady torque.
    private const double PeakOverSteadyTorque = 3;
    private const double EmptyCellV = 3.2, BrakingCellV = 4.5, ChargedCellV = 4.15;
    private const int CommentColumn = 34;

    public static double MaxCurrentA(Build build) => To(2, Math.Max(1, LimitOverEstimate * build.TopCurrentA));

    public static double MaxThrustN(Build build) => To(2, LimitOverEstimate * build.TopThrustN);

    /// <param name="build">One that <see cref="BuildReview"/> has not refused.</param>
    public static string Text(Build build) => Aligned($"""
        # One arm on a bench board, for {build}.
        # It is virtual until you delete [virtual] and all that follows it.
        format_version = 1
        name = "{Name(build)}"
        loop_rate = "200 Hz"
        startup_time = "3 s" # zero throttle after arming, while the ESC plays its tune and starts

        {Limits(build)}

        {Arm(build)}

        {Board(build)}

        {VirtualUnit(build)}

        """);

    /// <summary>Lines up the comments that follow a key.</summary>
    public static string Aligned(string text) =>
        KeyWithComment().Replace(text.ReplaceLineEndings("\n"), line => $"{line.Groups["key"].Value.PadRight(CommentColumn)} #");

    private static string Name(Build build) => $"{build.Size}-{build.KvRpmPerV:0}kv-{build.Cells}s";

    private static string Limits(Build build) => $"""
        # Passing a limit stops the run. These are ESTIMATES from other propellers' data, and know nothing of what your parts can bear:
        # before a real run, lower each to the rating of your weakest part (motor, ESC, propeller, battery, mount).
        [limits]
        max_current = {Quantity(MaxCurrentA(build), "A")} # about {To(2, build.TopCurrentA)} A is expected at full throttle
        max_speed = {Quantity(Rpm.From(build.NoLoadSpeedRadPerS), "rpm")} # about {To(2, Rpm.From(build.TopSpeedRadPerS))} rpm is expected
        min_voltage = {Quantity(EmptyCellV * build.Cells, "V")} # {EmptyCellV} V for each lithium-polymer cell
        max_voltage = {Quantity(BrakingCellV * build.Cells, "V")}
        max_thrust = {Quantity(MaxThrustN(build), "N")} # about {To(2, build.TopThrustN)} N is expected
        # max_throttle = "40 %" # begin a real rig with this; a plan's 100 % then means 40 %
        """ + IfServo(build, """
        min_tilt = "-90 deg"
        max_tilt = "90 deg"
        """);

    private static string Arm(Build build) => $"""
        [[arms]]
        name = "{Name(build)}" # the unit's history is kept under this name
        poles = {build.Poles} # {(build.CountedPoles is null ? "A GUESS: count " : "")}the magnets in the motor's bell
        kv = {Quantity(build.KvRpmPerV, "rpm/V", digits: 5)}
        diameter = "{build.Size}"
        # spin = "ccw" # seen from above; a flight then compares it with the airframe's arm
        """ + IfServo(build, $"""
        hover_speed = {Quantity(Rpm.From(build.HoverSpeedRadPerS), "rpm")} # at which airframe.toml hovers
        cell = "fixed" # or "turns-with-arm", with unit_mass = "200 g"
        """);

    private static string Board(Build build)
    {
        static string Line(string key, StarterSensor? sensor, string unit, string per) => sensor is null
            ? throw new InputException("--propeller", $"no common sensor is large enough for this rig's {key}. Write its file by hand.")
            : $"{key}_scale = {Quantity(sensor.Scale, unit, digits: 4)} # for each {per}: {sensor.Part}";

        return $"""
            # The scales are those of parts that suit these limits. Every figure is only as true as they are, so measure yours.
            [[devices]]
            type = "bench-board"
            port = "/dev/ttyUSB0" # not opened while [virtual] is there; on Windows, "COM3"
            esc_pulse = ["1000 us", "2000 us"]
            esc_rate = "400 Hz" # "50 Hz" for an ESC that refuses faster pulses
            {Line("voltage", StarterSensors.DividerFor(BrakingCellV * build.Cells), "V", "volt at A0")}
            {Line("current", StarterSensors.CurrentFor(MaxCurrentA(build)), "A", "volt at A1")}
            current_zero = "2.5 V"
            {Line("thrust", StarterSensors.ThrustCellFor(MaxThrustN(build)), "N", "count")}
            {Line("torque", StarterSensors.TorqueCellFor(PeakOverSteadyTorque * build.TopTorqueNm), "N m", "count")}
            cell_rate = "80 Hz" # with the HX711's RATE pin high; most modules come set to "10 Hz"
            """ + IfServo(build, """
            servo_pulse = ["500 us", "2500 us"]
            servo_angle = ["-135 deg", "135 deg"]
            servo_rate = "50 Hz" # a digital servo may take "333 Hz", which can burn an analogue one
            tilt_scale = "60 deg" # for each volt at A2: a 300 degree potentiometer across 5 V
            tilt_zero = "2.5 V"
            """);
    }

    private static string VirtualUnit(Build build) => $"""
        # The virtual unit's true values, which the bench and the fits cannot see: the same estimates, with the habits of hobby parts.
        [virtual]
        [[virtual.units]]
        hover_speed = {Quantity(Rpm.From(build.HoverSpeedRadPerS), "rpm")}
        thrust_coefficient = {Quantity(build.ThrustCoefficient, "N s2")}
        drag_coefficient = {Quantity(build.DragCoefficient, "N m s2")}
        thrust_coefficient_rise = "12 %"
        drag_coefficient_rise = "-4 %"
        inertia = {Quantity(build.InertiaKgM2, "kg m2")}
        kv = {Quantity(build.KvRpmPerV, "rpm/V", digits: 5)}
        winding_resistance = {Quantity(1000 * build.WindingOhms, "mohm")}
        no_load_current = {Quantity(build.NoLoadCurrentA, "A")}
        motor_heating = "4 %"
        battery_voltage = {Quantity(ChargedCellV * build.Cells, "V")}
        battery_resistance = {Quantity(1000 * build.BatteryOhms, "mohm")}

        esc_current_limit = {Quantity(MaxCurrentA(build), "A")} # its rating, which sizes the battery and the noise
        esc_limits_current = false
        esc_deadband = "9 %"
        esc_saturation = "94 %"
        esc_curve_bend = "10 %"
        esc_idle_duty = "6 %"
        esc_arming_time = "2 s"
        esc_stutter = "0.35 s"
        esc_plays_tunes = true
        esc_brakes = false
        esc_slew = "0.15 s"

        cell_vibration = "2.5 %"
        stand_resonance = "26 Hz"
        cell_creep = "0.4 %"
        cell_crosstalk = {Quantity(0.65 * build.DiameterM, "mm", digits: 1)}
        cell_wild_samples = "0.2 %"
        current_offset = {Quantity(0.01 * MaxCurrentA(build), "A")}
        current_ripple = {Quantity(0.008 * MaxCurrentA(build), "A", digits: 2)}
        tachometer_glitches = "0.3 %"
        tachometer_deaf_below = {Quantity(0.08 * Rpm.From(build.NoLoadSpeedRadPerS), "rpm", digits: 2)}
        """ + IfServo(build, """

        servo_gain = "25 /s"
        servo_rate_limit = "7 rad/s"
        servo_deadband = "0.6 deg"
        servo_backlash = "0.8 deg"
        servo_travel = "97 %"
        tilt_noise = "0.25 deg"
        """);

    private static string IfServo(Build build, string lines) => build.HasServo ? $"\n{lines}" : "";

    [GeneratedRegex(@"^(?<key>(# )?[a-z_]+ = [^#\n]*?) #", RegexOptions.Multiline)]
    private static partial Regex KeyWithComment();
}
