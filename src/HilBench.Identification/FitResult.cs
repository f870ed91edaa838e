using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>A calibration record, and the evidence behind it.</summary>
internal sealed record FitResult(CalibrationRecord Record, IReadOnlyList<Recording> Recordings, RotorFit Rotor, ServoResult? Servo)
{
    /// <summary>Of the recordings that have no speed.</summary>
    public ThrustOnlyFit? ThrustOnly { get; init; }

    public ReverseFit? Reverse { get; init; }

    /// <summary>What the fits did with one of the recordings' rows.</summary>
    public IEnumerable<string> NotesOn(Recording recording) =>
    [
        .. Rotor.Runs.Where(run => ReferenceEquals(run.AsRead, recording)).SelectMany(run => RowAccount.Of(run, Rotor)),
        .. (ThrustOnly?.Runs ?? []).Where(run => ReferenceEquals(run.Recording, recording)).SelectMany(run => run.Notes),
    ];
}
