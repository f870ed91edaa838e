using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>A calibration record, and the evidence behind it.</summary>
internal sealed record FitResult(CalibrationRecord Record, IReadOnlyList<Recording> Recordings, RotorFit Rotor, ServoResult? Servo);
