using HilBench.Flight;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;

namespace HilBench.Verdicts.Autopilots;

/// <summary>Where an autopilot wants the vehicle. Null where that is not known.</summary>
internal readonly record struct AutopilotTarget(Vec3? PositionM, Rotation? Attitude);

/// <summary>What a flight under an autopilot adds to a run log. Every topic has a record at the same moments.</summary>
internal sealed class AutopilotLog(RunLogWriter log, int armCount)
{
    private static readonly Vec3 Unknown = new(double.NaN, double.NaN, double.NaN);

    private readonly LogChannel pose = log.Subscribe(FlightLog.Pose);
    private readonly LogChannel reference = log.Subscribe(FlightLog.Reference);
    private readonly LogChannel state = log.Subscribe(State);
    private readonly LogChannel[] outputs = [.. Enumerable.Range(0, armCount).Select(arm => log.Subscribe(Output, arm))];

    public static Topic State { get; } = new(
        "autopilot_state", "stage", "airborne", "roll_rate_rad_s", "pitch_rate_rad_s", "yaw_rate_rad_s", "position_error_m", "attitude_error_rad");

    /// <summary>One instance for each arm of the airframe.</summary>
    public static Topic Output { get; } = new("autopilot_output", "throttle", "tilt_setpoint_rad", "speed_rad_s", "tilt_rad");

    public static IEnumerable<Topic> Topics => [FlightLog.Pose, FlightLog.Reference, State, Output];

    public static bool IsIn(RunLog log) => log.Info(AutopilotFacts.Key) is not null || log.Table(State) is not null;

    public void Write(long timeMicros, SimulatedFlight flight, FlightStage stage, in AutopilotTarget target, ReadOnlySpan<double> throttles)
    {
        BodyState body = flight.Body;
        Vec3 rate = body.AngularVelocityRadPerS, wantedM = target.PositionM ?? Unknown;
        double attitudeErrorRad = target.Attitude is { } wanted ? (body.Attitude.Inverse * wanted).AngleRad : double.NaN;
        WritePose(pose, timeMicros, body.PositionM, body.Attitude.EulerRad);
        WritePose(reference, timeMicros, wantedM, target.Attitude?.EulerRad ?? Unknown);
        log.Write(state, timeMicros, (int)stage, flight.IsOnGround ? 0 : 1, rate.X, rate.Y, rate.Z, (body.PositionM - wantedM).Length, attitudeErrorRad);
        for (int i = 0; i < outputs.Length; i++)
        {
            ArmState arm = flight.Arm(i);
            log.Write(outputs[i], timeMicros, throttles[i], arm.TiltCommandRad, arm.SpeedRadPerS, arm.TiltRad);
        }
    }

    private void WritePose(LogChannel channel, long timeMicros, Vec3 positionM, Vec3 anglesRad) =>
        log.Write(channel, timeMicros, positionM.X, positionM.Y, positionM.Z, anglesRad.X, anglesRad.Y, anglesRad.Z);
}
