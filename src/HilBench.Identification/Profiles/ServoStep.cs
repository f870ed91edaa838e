namespace HilBench.Identification;

/// <summary>One step of the tilt command, and how the servo took it.</summary>
/// <param name="CommandRad">The new command less the old.</param>
/// <param name="TravelRad">How far the arm was measured to move.</param>
/// <param name="LagS">The time constant of a lag that takes as long from the move's first half to its second.</param>
/// <param name="LagErrorS">Its standard error, from the angle sensor's noise.</param>
/// <param name="RateRadS">The mean rate over the move's first 60 %, once it has got going.</param>
/// <param name="RateErrorRadS">Its standard error.</param>
internal sealed record ServoStep(double CommandRad, double TravelRad, double LagS, double LagErrorS, double RateRadS, double RateErrorRadS)
{
    // A level is read over the last part of its hold, and a move must stand well clear of the sensor's noise.
    private const double SettledShare = 0.7, LeastTravelInNoises = 10;

    private static readonly Band FirstHalf = new(0.1, 0.45), SecondHalf = new(0.55, 0.9);
    private static readonly Band RampStart = new(0.1, 0.35), RampEnd = new(0.35, 0.6);

    public static IEnumerable<ServoStep> Of(ServoResult servo)
    {
        double noise = ServoFitter.NoiseRad(servo.Tilt);
        double heldSince = servo.Command.TimeS[0];
        foreach (ServoJump jump in ServoJump.In(servo.Command))
        {
            var before = new Window(double.Lerp(heldSince, jump.StartS, SettledShare), jump.StartS);
            var moving = new Window(jump.StartS, double.Lerp(jump.StartS, Math.Min(jump.EndS, servo.Tilt.TimeS[^1]), SettledShare));
            (double from, double to) = (servo.Tilt.LevelIn(before).Mean, servo.Tilt.LevelIn(new Window(moving.EndS, jump.EndS)).Mean);
            var passage = new Passage(servo.Tilt, moving, from, to);
            bool isClear = Math.Abs(to - from) > LeastTravelInNoises * noise && !passage.HasGap(FirstHalf, SecondHalf);
            bool isMistimed = servo.Mistimed.Any(window => window.StartS < moving.Middle && moving.Middle < window.EndS);
            if (isClear && !isMistimed && Of(jump, passage, to - from, noise) is var step && step.IsSound())
            {
                yield return step;
            }

            heldSince = jump.StartS;
        }
    }

    public bool IsSound() => new[] { Math.Abs(CommandRad), Math.Abs(TravelRad), LagS, RateRadS }.All(value => Profile.IsSize(value))
        && LagErrorS is >= 0 and < 1e12 && RateErrorRadS is >= 0 and < 1e12;

    private static ServoStep Of(ServoJump jump, Passage passage, double travel, double noise)
    {
        double lags = Passage.LagsTo(SecondHalf) - Passage.LagsTo(FirstHalf);
        double lag = passage.LagS(FirstHalf, SecondHalf);
        double Error(Band band) => passage.ErrorS(band, noise, lag * Math.Log((1 - band.Low) / (1 - band.High)));

        double rampS = passage.TimeTo(RampEnd) - passage.TimeTo(RampStart);
        double rampErrorS = double.Hypot(passage.ErrorS(RampStart, noise, rampS), passage.ErrorS(RampEnd, noise, rampS));
        double rate = Math.Abs(travel) * (RampEnd.Middle - RampStart.Middle) / rampS;
        return new ServoStep(
            Profile.Short(jump.SizeRad), Profile.Short(travel),
            Profile.Short(lag), Profile.Short(double.Hypot(Error(FirstHalf), Error(SecondHalf)) / lags),
            Profile.Short(rate), Profile.Short(rate * rampErrorS / rampS));
    }
}
