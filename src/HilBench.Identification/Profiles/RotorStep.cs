using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>One of a plan's throttle steps, and how the rotor took it.</summary>
/// <param name="FullRange">It is one of the plan's <c>acceleration</c> steps, and not of its small <c>steps</c>.</param>
/// <param name="FromThrottle">As a share of the ESC's range.</param>
/// <param name="ToThrottle">Likewise.</param>
/// <param name="RampS">How long the throttle took over the middle 80 % of its move.</param>
/// <param name="FromRadS">The steady speed before.</param>
/// <param name="ToRadS">The steady speed after.</param>
/// <param name="VoltageV">The supply at the faster of the two.</param>
/// <param name="PassageS">The time constant of a lag that takes as long through the middle of the move. A ramp is part of it.</param>
/// <param name="LagS">The rotor's own time constant, fitted through the ramp.</param>
/// <param name="DelayS">The dead time of that fit.</param>
internal sealed record RotorStep(
    bool FullRange, double FromThrottle, double ToThrottle, double RampS, double FromRadS, double ToRadS, double? VoltageV,
    double PassageS, double? LagS, double? DelayS)
{
    private static readonly Band RampStart = new(0.09, 0.11), RampEnd = new(0.89, 0.91);

    /// <summary>The bands that <see cref="PassageS"/> is timed between. Toward its end a move dies away, and says little.</summary>
    public static (Band Early, Band Late) Middle { get; } = (new(0.1, 0.35), new(0.5, 0.75));

    public static IEnumerable<RotorStep> Of(RotorFit rotor) => rotor.Steps.Where(step => step.IsTurning)
        .Select(step => Of(step, rotor.Responses.FirstOrDefault(response => response.Step == step)))
        .OfType<RotorStep>().Where(step => step.IsSound());

    public bool IsSound() =>
        new[] { FromThrottle, ToThrottle, FromRadS, ToRadS, PassageS, VoltageV ?? 1, LagS ?? 1 }.All(value => Profile.IsSize(value))
        && FromRadS != ToRadS && RampS >= 0 && Math.Abs(DelayS ?? 0) < 1e6;

    private static RotorStep? Of(SpeedStep step, StepResponse? response)
    {
        // The move into a phase is not one of its steps.
        Recording recording = step.Run.Recording;
        Phase? phase = recording.PhaseAt(step.After.Middle);
        if (phase is not (Phase.Steps or Phase.Acceleration) || recording.PhaseAt(step.Before.EndS) != phase
            || recording[Signal.Throttle] is not { } throttle)
        {
            return null;
        }

        var moving = new Window(step.Before.EndS, step.After.StartS);
        var speed = new Passage(step.Speed, moving, step.From, step.To);
        if (speed.HasGap(Middle.Early, Middle.Late))
        {
            return null;
        }

        (double from, double to) = (step.FromThrottle, step.ToThrottle);
        var command = new Passage(throttle, moving, from, to);
        double volts = recording[Signal.Voltage].LevelIn(step.IsUp ? step.After : step.Before).Mean;
        return new RotorStep(
            phase == Phase.Acceleration, Profile.Short(from), Profile.Short(to), Math.Round(command.TimeTo(RampEnd) - command.TimeTo(RampStart), 3),
            Profile.Short(step.From), Profile.Short(step.To), volts > 0 ? Profile.Short(volts) : null,
            Profile.Short(speed.LagS(Middle.Early, Middle.Late)),
            response is null ? null : Profile.Short(response.TimeConstant.Value),
            response is null ? null : Profile.Short(response.Delay.Value));
    }
}
