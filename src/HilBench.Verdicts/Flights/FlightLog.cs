using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Nodes;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Flight.Programs;
using HilBench.Logs.RunLogs;

namespace HilBench.Verdicts.Flights;

/// <summary>What a flight adds to a run log, with a rig or without.</summary>
internal sealed class FlightLog
{
    /// <summary>The information key of the flight's figures, as JSON.</summary>
    public const string ResultKey = "flight";

    private readonly RunLogWriter log;
    private readonly LogChannel pose;
    private readonly LogChannel reference;
    private readonly LogChannel tracking;
    private readonly LogChannel[] arms;
    private readonly LogChannel[] forces;

    public FlightLog(RunLogWriter log, int armCount, int rigArmCount = 0)
    {
        this.log = log;
        (pose, reference, tracking) = (log.Subscribe(Pose), log.Subscribe(Reference), log.Subscribe(Tracking));
        arms = [.. Enumerable.Range(0, armCount).Select(arm => log.Subscribe(Arm, arm))];
        forces = [.. Enumerable.Range(0, rigArmCount).Select(arm => log.Subscribe(Force, arm))];
    }

    public static Topic Pose { get; } = new("pose", "x_m", "y_m", "z_m", "roll_rad", "pitch_rad", "yaw_rad");

    public static Topic Reference { get; } = Pose with { Name = "pose_reference" };

    public static Topic Tracking { get; } = new(
        "tracking", "position_error_m", "velocity_error_m_s", "attitude_error_rad", "rate_error_rad_s", "power_w", "unmet_force_n",
            "unmet_moment_nm");

    /// <summary>One instance for each arm of the airframe.</summary>
    public static Topic Arm { get; } = new(
        "airframe_arm", "tilt_rad", "speed_rad_s", "tilt_setpoint_rad", "speed_setpoint_rad_s", "min_acceleration_rad_s2", "max_acceleration_rad_s2");

    /// <summary>One instance for each arm of the rig: the loads that the airframe was given for it.</summary>
    public static Topic Force { get; } = new("flown_force", "thrust_n", "torque_nm");

    public static IEnumerable<Topic> Topics => [Pose, Reference, Tracking, Arm, Force];

    /// <summary>Flies without a rig, and logs every tick.</summary>
    public static void Simulate(FlightSetup setup, IEnumerable<string> warnings, Stream stream, IReadOnlyDictionary<string, string> info)
    {
        var flight = new SimulatedFlight(setup);
        using var writer = new RunLogWriter(stream, Topics, info);
        var log = new FlightLog(writer, flight.ArmCount);
        for (long tick = 1; !flight.IsFinished; tick++)
        {
            flight.Step();
            log.Write((long)Math.Round(flight.TimeS * 1e6), flight);
            if (tick % 100 == 0)
            {
                writer.Flush();
            }
        }

        flight.Close();
        log.Finish(flight, warnings, []);
        writer.Flush();
        if (writer.Failure is { } failure)
        {
            throw OutputFile.CannotWrite("the run log", new IOException(failure));
        }
    }

    /// <summary>Null where the log has no flight, or was cut before its end.</summary>
    public static JsonObject? ResultOf(RunLog log)
    {
        try
        {
            return log.Info(ResultKey) is { } json ? JsonNode.Parse(json) as JsonObject : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public void Write(long timeMicros, SimulatedFlight flight)
    {
        WritePose(pose, timeMicros, flight.Body);
        WritePose(reference, timeMicros, flight.Reference.State);
        TrackingErrors errors = flight.Errors;
        log.Write(
            tracking, timeMicros, errors.PositionM, errors.LinearVelocityMPerS, errors.AttitudeRad, errors.AngularVelocityRadPerS,
            flight.PowerW, flight.Unmet.ForceN, flight.Unmet.MomentNm);
        for (int i = 0; i < arms.Length; i++)
        {
            ArmState arm = flight.Arm(i);
            log.Write(
                arms[i], timeMicros, arm.TiltRad, arm.SpeedRadPerS, arm.TiltCommandRad, arm.SpeedCommandRadPerS,
                arm.AccelerationBounds.Min, arm.AccelerationBounds.Max);
        }
    }

    public void WriteForce(long timeMicros, int rigArm, double thrustN, double torqueNm) => log.Write(forces[rigArm], timeMicros, thrustN, torqueNm);

    /// <summary>Writes the flight's figures into the log.</summary>
    public void Finish(SimulatedFlight flight, IEnumerable<string> warnings, IReadOnlyList<ArmInLoop> inLoop)
    {
        FlightMetrics metrics = flight.Metrics();
        JsonObject result = metrics.ToJson();
        Airframe airframe = flight.Setup.Airframe;
        result["airframe"] = airframe.Name;
        result["method"] = flight.Setup.Method.Name();
        result["trajectory"] = flight.Setup.Trajectory.Name;
        result["banks"] = flight.Banks;
        result["conditions"] = Texts(ConditionsThatActed(flight.Setup, inLoop).Describe());
        result["arms_in_loop"] = new JsonArray([.. inLoop.Select(arm => arm.ToJson())]);
        if (flight.Controller is ProgramController program)
        {
            result["program"] = program.ToJson();
            warnings = warnings.Concat(program.Warnings);
        }

        // A rotor that never turned under load was not flown either, and there is nothing to say of its force.
        ForceSummary[] measured =
            [.. inLoop.Select(arm => arm.Force).OfType<ForceSummary>().Where(force => flight.TimeS > 0 || force.Thrust is not null)];
        result["warnings"] = Texts(
        [
            .. measured.SelectMany(force => force.Warnings),
            .. FlightWarnings.HeldBack(flight, inLoop),
            .. FlightWarnings.Oscillating(metrics),
            .. warnings,
        ]);
        result["notes"] = Texts(ForceSummary.Notes(measured));
        log.Info(ResultKey, result.ToJsonString());
    }

    // What a rig measures is given no habit, and a fixed rotor has none of a servo.
    private static FlightConditions ConditionsThatActed(FlightSetup setup, IReadOnlyList<ArmInLoop> inLoop)
    {
        FlightConditions conditions = setup.Airframe.Conditions;
        ArmHabits Acted(int arm)
        {
            ArmHabits habits = conditions.HabitsOf(arm);
            ArmInLoop? onRig = inLoop.FirstOrDefault(each => each.AirframeArm == arm);
            bool hasModelledServo = !setup.Airframe.Arms[arm].IsFixed && (onRig is null || onRig.Tilt == TiltSource.Modelled);
            habits = onRig is null ? habits : habits with { SpeedFeedback = default };
            return hasModelledServo ? habits : habits with { TiltFeedback = default, BacklashRad = 0 };
        }

        return conditions with { Habits = new(), OwnHabits = Enumerable.Range(0, setup.Airframe.Arms.Count).ToImmutableDictionary(arm => arm, Acted) };
    }

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => JsonValue.Create(text))]);

    private void WritePose(LogChannel channel, long timeMicros, in BodyState body)
    {
        Vec3 angles = body.Attitude.EulerRad;
        log.Write(channel, timeMicros, body.PositionM.X, body.PositionM.Y, body.PositionM.Z, angles.X, angles.Y, angles.Z);
    }
}
