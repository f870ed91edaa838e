using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using MathNet.Numerics.Statistics;

namespace HilBench.Verdicts.Autopilots;

/// <summary>The answer to one step of the unattended flight.</summary>
/// <param name="Axis">x, y, z or yaw.</param>
/// <param name="RiseS">From 10 to 90 % of the step. Null if it never got there.</param>
/// <param name="Overshoot">As a share of the step.</param>
/// <param name="FinalError">What was left at the end, as a share of the step.</param>
internal sealed record AxisStep(string Axis, double? RiseS, double Overshoot, double FinalError);

/// <summary>What the autopilot asked of one motor while in the air.</summary>
/// <param name="Arm">Of the airframe.</param>
/// <param name="MeanThrottle">In the hover, or over the whole flight where there was none.</param>
/// <param name="MeanSpeedRadS">Likewise.</param>
/// <param name="PeakThrottle">Over the whole flight.</param>
/// <param name="AtMaxS">The time at the autopilot's highest throttle.</param>
/// <param name="AtMinS">And at its lowest.</param>
internal sealed record MotorUse(int Arm, double MeanThrottle, double MeanSpeedRadS, double PeakThrottle, double AtMaxS, double AtMinS);

/// <summary>A flight's figures, from its log's tables. The properties, in snake case, are JSON keys. Null is not known.</summary>
internal sealed record AutopilotFigures
{
    // A throttle this near a limit is at it.
    private const double LimitTolerance = 0.005;

    // A swing that lasts longer than this after a step is an oscillation.
    private const double StepAnswerS = 2;

    public double AirborneS { get; private init; }

    /// <summary>The furthest that the true position was from the target, in the unattended flight's hover.</summary>
    public double? HoverPeakM { get; private init; }

    public double? HoverRmsM { get; private init; }

    /// <summary>From the autopilot's own target, in a flight that a person flew.</summary>
    public double? PositionRmsM { get; private init; }

    /// <summary>From the autopilot's own target.</summary>
    public double? AttitudeRmsRad { get; private init; }

    /// <summary>The time in the air with any motor at a limit.</summary>
    public double SaturatedS { get; private init; }

    public IReadOnlyList<AxisStep> Steps { get; private init; } = [];

    /// <summary>The worst of the hover and the steps, or that of the whole flight where there was no hover.</summary>
    public IReadOnlyList<Oscillation> Oscillation { get; private init; } = [];

    public IReadOnlyList<MotorUse> Motors { get; private init; } = [];

    public static LogTable[] OutputsOf(RunLog log) =>
        [.. log.Tables.Where(table => table.Topic.Name == AutopilotLog.Output.Name).OrderBy(table => table.Instance)];

    public static AutopilotFigures Of(RunLog log, AutopilotFacts facts)
    {
        LogTable[] outputs = OutputsOf(log);
        if (log.Table(AutopilotLog.State) is not { Count: > 1 } state || log.Table(FlightLog.Pose) is not { } pose)
        {
            return new AutopilotFigures();
        }

        // A log that is cut short may end between the records of one moment.
        int count = outputs.Append(pose).Append(state).Min(table => table.Count);
        double[] times = state.TimesS(), stages = state.Column("stage"), isAirborne = state.Column("airborne");
        double periodS = (times[^1] - times[0]) / (times.Length - 1);
        int[] In(FlightStage stage) => [.. Enumerable.Range(0, count).Where(row => stages[row] == (int)stage)];
        int[] airborne = [.. Enumerable.Range(0, count).Where(row => isAirborne[row] > 0)], hover = In(FlightStage.Hover);
        int[] steady = hover.Length > 0 ? hover : airborne;
        if (airborne.Length == 0)
        {
            return new AutopilotFigures();
        }

        int[][] calm = [steady, .. StepStages.Select(stage => In(stage).Skip((int)(StepAnswerS / periodS)).ToArray())];
        bool IsAtMax(double throttle) => throttle >= facts.MaxThrottle - LimitTolerance;
        bool IsAtMin(double throttle) => throttle <= facts.MinThrottle + LimitTolerance;
        double[][] throttles = [.. outputs.Select(output => output.Column("throttle"))];
        double[] hoverErrors = Rows(state, "position_error_m", hover);
        return new AutopilotFigures
        {
            AirborneS = airborne.Length * periodS,
            HoverPeakM = hoverErrors.Length > 0 ? hoverErrors.Max() : null,
            HoverRmsM = Rms(hoverErrors),
            PositionRmsM = facts.Unattended ? null : Rms(Rows(state, "position_error_m", airborne)),
            AttitudeRmsRad = Rms(Rows(state, "attitude_error_rad", airborne)),
            SaturatedS = periodS * airborne.Count(row => throttles.Any(motor => IsAtMax(motor[row]) || IsAtMin(motor[row]))),
            Steps = [.. new[]
            {
                Step("x", Rows(pose, "x_m", In(FlightStage.StepX)), FlightStages.StepM, periodS),
                Step("y", Rows(pose, "y_m", In(FlightStage.StepY)), FlightStages.StepM, periodS),
                Step("z", Rows(pose, "z_m", In(FlightStage.StepZ)), FlightStages.StepM, periodS),
                Step("yaw", Rows(pose, "yaw_rad", In(FlightStage.StepYaw)), FlightStages.StepRad, periodS),
            }.OfType<AxisStep>()],
            Oscillation = [.. Axes.Select(axis => WorstOscillation(state, axis, calm, periodS)).OfType<Oscillation>()],
            Motors = [.. outputs.Zip(throttles, (output, throttle) => new MotorUse(
                output.Instance,
                steady.Average(row => throttle[row]),
                Rows(output, "speed_rad_s", steady).Mean(),
                airborne.Max(row => throttle[row]),
                periodS * airborne.Count(row => IsAtMax(throttle[row])),
                periodS * airborne.Count(row => IsAtMin(throttle[row]))))],
        };
    }

    private static string[] Axes => ["roll", "pitch", "yaw"];

    private static FlightStage[] StepStages => [FlightStage.StepX, FlightStage.StepY, FlightStage.StepZ, FlightStage.StepYaw];

    private static Oscillation? WorstOscillation(LogTable state, string axis, int[][] stretches, double periodS) => stretches
        .Select(rows => Autopilots.Oscillation.Of(axis, Rows(state, $"{axis}_rate_rad_s", rows), periodS)).MaxBy(each => each?.RmsRadS);

    private static double[] Rows(LogTable table, string field, int[] rows)
    {
        double[] column = table.Column(field);
        return [.. rows.Select(row => column[row]).Where(double.IsFinite)];
    }

    private static double? Rms(double[] values) => values.Length > 0 ? values.RootMeanSquare() : null;

    private static AxisStep? Step(string axis, double[] values, double size, double periodS)
    {
        const double RiseFrom = 0.1, RiseTo = 0.9;
        if (values.Length == 0)
        {
            return null;
        }

        double[] shares = [.. values.Select(value => (value - values[0]) / size)];
        int from = Array.FindIndex(shares, share => share >= RiseFrom), to = Array.FindIndex(shares, share => share >= RiseTo);
        return new AxisStep(axis, to < 0 ? null : (to - from) * periodS, Math.Max(0, shares.Max() - 1), Math.Abs(shares[^1] - 1));
    }
}
