using System.Text.Json;
using System.Text.Json.Nodes;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Verdicts.Autopilots;

/// <summary>How a flight under an autopilot ended, as its log tells it.</summary>
/// <param name="Facts">Of a log that was cut, these say only that.</param>
/// <param name="Figures">From the log's tables.</param>
/// <param name="Run">Null where no rig was armed.</param>
/// <param name="IsVirtual">Whether the rig was virtual; null without one.</param>
internal sealed record AutopilotOutcome(AutopilotFacts Facts, AutopilotFigures Figures, RunSummary? Run, bool? IsVirtual)
{
    // As for the rig's own ticks.
    private const double MaxLateShare = 0.01;
    private const double MaxHoldS = 0.025;

    private const double SaturatedShareToWarn = 0.02;
    private const double HeldBackSToWarn = 0.1;

    public Trip? Stop => Run?.Trip ?? Facts.Stop;

    public FlightVerdict Verdict =>
        Stop is not null || Run?.Stopped == true || (!Facts.Completed && Facts.Divergence is null) ? FlightVerdict.Aborted
        : TimingProblem is not null ? FlightVerdict.Inconclusive
        : Facts.Completed ? FlightVerdict.Completed
        : FlightVerdict.Diverged;

    /// <summary>The verdict in a sentence.</summary>
    public string Headline
    {
        get
        {
            int[] arms = [.. Facts.ArmsInLoop.Select(arm => arm.AirframeArm)];
            string rig = IsVirtual == true ? "the virtual rig" : "the rig";
            string flight = $"The flight of {Facts.Airframe} under {Facts.Autopilot}"
                + (arms.Length == 0 ? "" : $", with {(arms.Length == 1 ? "arm" : "arms")} {string.Join(", ", arms)} on {rig},");
            return Verdict switch
            {
                FlightVerdict.Completed => $"{flight} was completed.",
                FlightVerdict.Diverged => $"{flight} failed: {Facts.Divergence}.",
                FlightVerdict.Inconclusive => $"{flight} is inconclusive: {TimingProblem}"
                    + $"{(Facts.Divergence is { } cause ? $", and {cause}" : "")}. Close other programs, and fly again.",
                _ when Stop is null && Run is null => "The flight's log was cut before its end.",
                _ => $"{flight} was stopped after {Figures.AirborneS:F1} s in the air{(Run is null ? $": {Stop?.Message}" : ".")}",
            };
        }
    }

    public IEnumerable<string> Warnings =>
    [
        .. Facts.Warnings,
        .. Facts.ArmsInLoop.SelectMany(arm => arm.Force?.Warnings ?? []),
        .. Facts.ArmsInLoop.Where(arm => arm.Cost?.HeldBackS > HeldBackSToWarn).Select(arm =>
            $"The rig's limits held back the throttle of {arm.Unit} for {arm.Cost?.HeldBackS:F1} s, which the vehicle's own ESC would not do. "
            + "See min_rise_time and min_fall_time in the rig file."),
        .. Facts.ArmsInLoop.Where(arm => arm.Cost?.FullThrottleS > HeldBackSToWarn).Select(arm =>
            $"{arm.Unit} was at the rig's max_throttle, or its ESC's own top, for {arm.Cost?.FullThrottleS:F1} s."),
        .. Figures.Oscillation.Where(each => double.RadiansToDegrees(each.RmsRadS) > FlightMetrics.OscillatingDegPerS).Select(each =>
            $"It oscillates in {each.Axis}, by {Words(each)}. The autopilot's gains do not suit these actuators: tune them."),
        .. Figures.SaturatedS > SaturatedShareToWarn * Figures.AirborneS
            ? [$"A motor was at a limit for {Figures.SaturatedS:F1} s of {Figures.AirborneS:F1} s in the air, with nothing left for control."]
            : Array.Empty<string>(),
    ];

    /// <summary>The main figures, as people read them. None for a flight that never left the ground.</summary>
    public IEnumerable<string[]> Rows => Figures.AirborneS > 0 ? [.. TrackingRows(), .. ActuatorRows(), .. TimingRows()] : [];

    private string? TimingProblem => Run?.TimingProblem ?? Facts switch
    {
        { Answers: { } answers } when answers.Late > MaxLateShare * answers.Steps => $"{answers.Late} of {answers.Steps} answers were late",
        { Answers.LongestHoldS: > MaxHoldS and double holdS } => $"one answer was {holdS * 1000:F0} ms late",
        { BenchDelay: { InRealTime: true, CommandMaxS: > MaxHoldS and double waitS } } => $"one command waited {waitS * 1000:F0} ms for the rig",
        _ => null,
    };

    public static AutopilotOutcome Of(RunLog log)
    {
        AutopilotFacts facts = AutopilotFacts.Of(log) ?? new("an autopilot", "an airframe", Unattended: false, MinThrottle: 0, MaxThrottle: 1);
        return new AutopilotOutcome(facts, AutopilotFigures.Of(log, facts), RunSummary.Of(log), log.IsVirtual);
    }

    public JsonObject ToJson()
    {
        JsonObject json = JsonSerializer.SerializeToNode(Facts with { Stop = Stop, Warnings = [.. Warnings] }, AutopilotFacts.Json)!.AsObject();
        foreach ((string key, JsonNode? value) in JsonSerializer.SerializeToNode(Figures, AutopilotFacts.Json)!.AsObject())
        {
            json[key] = value?.DeepClone();
        }

        json["verdict"] = Verdict.ToString().ToLowerInvariant();
        json["virtual"] = IsVirtual ?? true;
        json["run"] = Run?.ToJson();
        return json;
    }

    private static string Words(Oscillation each) => $"{double.RadiansToDegrees(each.RmsRadS):F1} deg/s RMS at {each.FrequencyHz:F1} Hz";

    private IEnumerable<string[]> TrackingRows()
    {
        yield return ["Time in the air", $"{Figures.AirborneS:F1} s"];
        foreach (string failure in Facts.Failures)
        {
            yield return ["Failure", failure];
        }

        if (Figures.HoverPeakM is { } peakM)
        {
            yield return ["Hover error", $"{peakM * 100:F1} cm at most, {Figures.HoverRmsM * 100:F1} cm RMS"];
        }

        if (Figures.PositionRmsM is { } rmsM)
        {
            yield return ["Position error, RMS", $"{rmsM * 100:F1} cm"];
        }

        yield return ["Attitude error, RMS", Figures.AttitudeRmsRad is { } rad ? $"{double.RadiansToDegrees(rad):F2} deg" : "not known without --mavlink"];
        foreach (AxisStep step in Figures.Steps)
        {
            string rise = step.RiseS is { } riseS ? $"rises in {riseS:F2} s" : "never reaches 90 %";
            yield return [$"Step in {step.Axis}", $"{rise}, overshoots by {step.Overshoot * 100:F0} %, ends {step.FinalError * 100:F0} % off"];
        }

        foreach (Oscillation each in Figures.Oscillation)
        {
            yield return [$"Oscillation in {each.Axis}", Words(each)];
        }
    }

    private IEnumerable<string[]> ActuatorRows()
    {
        yield return ["Time with a motor at a limit", $"{Figures.SaturatedS:F2} s"];
        foreach (MotorUse motor in Figures.Motors)
        {
            string unit = Facts.ArmsInLoop.FirstOrDefault(arm => arm.AirframeArm == motor.Arm)?.Unit ?? "modelled";
            yield return
            [
                $"Throttle of arm {motor.Arm} ({unit})",
                $"{motor.MeanThrottle * 100:F1} % for {Rpm.From(motor.MeanSpeedRadS):F0} rpm, {motor.PeakThrottle * 100:F0} % at most",
            ];
        }

        foreach (ArmInLoop arm in Facts.ArmsInLoop)
        {
            yield return [$"Thrust of {arm.Unit}, from", arm.ThrustText];
            if (arm.Cost is { } cost)
            {
                yield return [$"Current of {arm.Unit}", $"{cost.MeanCurrentA:F1} A on average, {cost.PeakCurrentA:F1} A at most"];
            }
        }
    }

    private IEnumerable<string[]> TimingRows()
    {
        if (Facts.Answers is { } answers)
        {
            yield return ["Late answers", $"{answers.Late} of {answers.Steps} at {answers.RateHz:F0} Hz"];
        }

        if (Facts.BenchDelay is { } delay)
        {
            string clock = delay.InRealTime ? "" : ", on the virtual clock";
            yield return ["Delay that the bench added", $"{(delay.CommandMeanS + delay.ReadingMeanS) * 1000:F1} ms on average{clock}"];
            yield return ["Of that, packet to command", $"{delay.CommandMeanS * 1000:F1} ms, and {delay.CommandMaxS * 1000:F1} ms at most"];
        }
    }
}
