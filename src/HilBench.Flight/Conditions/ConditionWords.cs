using HilBench.Files;

namespace HilBench.Flight;

/// <summary>Says a flight's conditions in short phrases, for a report.</summary>
internal static class ConditionWords
{
    private const double CoulombsPerMilliampHour = 3.6;

    public static IReadOnlyList<string> Of(FlightConditions conditions)
    {
        (EstimateErrors estimate, UnitScatter scatter, Weather air) = (conditions.Estimate, conditions.Scatter, conditions.Air);
        IEnumerable<ArmHabits> habits = conditions.OwnHabits.OrderBy(own => own.Key).Select(own => own.Value).Prepend(conditions.Habits);
        string?[] phrases =
        [
            .. habits.SelectMany(Of).Distinct(),
            Phrase(
                "pose estimate",
                If(estimate.RateHz ?? 0, $"at {estimate.RateHz:0.#} Hz"),
                If(estimate.DelayS, $"{1000 * estimate.DelayS:0.#} ms late"),
                If(estimate.PositionNoiseM, $"{1000 * estimate.PositionNoiseM:0.##} mm of noise"),
                If(estimate.VelocityNoiseMPerS, $"{estimate.VelocityNoiseMPerS:0.###} m/s of noise"),
                If(estimate.AttitudeNoiseRad, $"{Degrees(estimate.AttitudeNoiseRad)} of noise"),
                If(estimate.PositionStepM, $"steps of {1000 * estimate.PositionStepM:0.##} mm"),
                If(estimate.AttitudeStepRad, $"steps of {Degrees(estimate.AttitudeStepRad)}")),
            Phrase(
                "scatter",
                If(scatter.Thrust, $"thrust ±{100 * scatter.Thrust:0.#} %"),
                If(scatter.Drag, $"drag ±{100 * scatter.Drag:0.#} %"),
                If(scatter.Lag, $"lags ±{100 * scatter.Lag:0.#} %")),
            If(conditions.CentreOfMassM.Length, $"centre of mass {1000 * conditions.CentreOfMassM.Length:0.#} mm off"),
            conditions.RotorReaction == true ? "the reaction torque of rotors that change speed" : null,
            air.DragAreaM2 == default ? null : Phrase(
                "air",
                "body drag",
                If(air.WindMPerS.Length, $"a wind of {air.WindMPerS.Length:0.#} m/s"),
                If(air.GustMPerS, $"gusts of {air.GustMPerS:0.##} m/s")),
            conditions.Battery is { } pack
                ? $"battery: {pack.Cells}S, {pack.CapacityC / CoulombsPerMilliampHour:F0} mAh, {1000 * pack.ResistanceOhm:0.#} mΩ, "
                    + $"{100 * pack.Charge:F0} % charged"
                : null,
        ];
        return [.. phrases.OfType<string>()];
    }

    private static string?[] Of(ArmHabits habits) =>
    [
        Of("speed", habits.SpeedFeedback, $"{100 * habits.SpeedFeedback.Noise:0.##} %", $"{Rpm.From(habits.SpeedFeedback.Step):0.#} rpm"),
        Of("tilt", habits.TiltFeedback, Degrees(habits.TiltFeedback.Noise), Degrees(habits.TiltFeedback.Step)),
        If(habits.BacklashRad, $"{Degrees(habits.BacklashRad)} of backlash"),
    ];

    private static string? Of(string quantity, FeedbackErrors feedback, string noise, string step) => Phrase(
        $"{quantity} feedback",
        If(feedback.RateHz ?? 0, $"at {feedback.RateHz:0.#} Hz"),
        If(feedback.DelayS, $"{1000 * feedback.DelayS:0.#} ms late"),
        If(feedback.Noise, $"{noise} of noise"),
        If(feedback.Step, $"steps of {step}"));

    private static string? Phrase(string subject, params string?[] parts) =>
        parts.Any(part => part is not null) ? $"{subject}: {string.Join(", ", parts.OfType<string>())}" : null;

    private static string? If(double value, string words) => value > 0 ? words : null;

    private static string Degrees(double angleRad) => $"{double.RadiansToDegrees(angleRad):0.##}°";
}
