using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>
/// A servo that moves at its error over its lag, within limits on rate and acceleration, and drives its output through free play.
/// </summary>
internal readonly record struct ServoModel(double LagS, double DeadTimeS, double RateLimit, double AccelerationLimit, double BacklashRad);

/// <summary>The part of one recording in which the servo was moved, and a model's answer to the same commands.</summary>
internal sealed class ServoTrace
{
    private const int MaxSamples = 12_000, MaxTicks = 60_000;
    private const double LongestTickS = 0.0025, MinTravelRad = 0.01;

    private readonly double[] tickTimes, tickCommands, path;

    private ServoTrace(Series command, Series tilt)
    {
        (Command, Tilt) = (command, tilt);

        // Ticks fall on the commands' own times, so that a step starts exactly where it was sent.
        double longest = Math.Max(LongestTickS, (tilt.TimeS[^1] - command.TimeS[0]) / MaxTicks);
        List<double> times = [], commands = [];
        for (int i = 0; i < command.Count; i++)
        {
            double from = command.TimeS[i], to = i + 1 < command.Count ? command.TimeS[i + 1] : Math.Max(tilt.TimeS[^1], from) + longest;
            int ticks = (int)Math.Ceiling(((to - from) / longest) - 0.05);
            for (int tick = 0; tick < Math.Max(ticks, to > from ? 1 : 0); tick++)
            {
                times.Add(from + ((to - from) * tick / Math.Max(ticks, 1)));
                commands.Add(command.Values[i]);
            }
        }

        (tickTimes, tickCommands, path) = ([.. times], [.. commands], new double[times.Count]);
        double[] moves = [.. command.Values.Zip(command.Values.Skip(1), (a, b) => b - a)];
        double[] jumps = [.. moves.Where((move, i) => Math.Abs(move) > MinTravelRad && i > 0 && moves[i - 1] == 0 && i + 1 < moves.Length
            && moves[i + 1] == 0)];
        HasSteps = jumps.Any(jump => jump > 0) && jumps.Any(jump => jump < 0);
    }

    public Series Command { get; }

    public Series Tilt { get; }

    /// <summary>Steps both ways, which tell backlash and an acceleration limit from a lag.</summary>
    public bool HasSteps { get; }

    /// <summary>Null where the recording has no clock, command or measured angle, or the command never moves.</summary>
    public static ServoTrace? Of(Recording recording)
    {
        if (!recording.HasTime || recording.TiltIsEstimated || recording[Signal.TiltCommand] is not { Count: > 2 } command
            || recording[Signal.Tilt] is not { } tilt || command.Values.Max() - command.Values.Min() < MinTravelRad)
        {
            return null;
        }

        double first = command.TimeS[command.Values.AsSpan().IndexOfAnyExcept(command.Values[0])];
        double last = command.TimeS[command.Values.AsSpan().LastIndexOfAnyExcept(command.Values[^1]) + 1];
        int start = Math.Max(Sample.FirstAtOrAfter(command.TimeS, first - 0.2) - 1, 0);
        double period = Math.Max(command.Period(), tilt.Period());
        var moving = new Window(command.TimeS[start], Math.Min(last + 1, first + (MaxSamples * Math.Max(period, 0.002))));
        Series measured = tilt.Slice(moving);
        int[] rows = [.. Sample.Spread(measured.Count, MaxSamples)];
        return rows.Length >= 30 && measured.TimeS[^1] > first
            ? new ServoTrace(command.Slice(moving),
                new Series([.. rows.Select(i => measured.TimeS[i])], [.. rows.Select(i => measured.Values[i])]))
            : null;
    }

    /// <summary>Writes the measured angle less the model's, after the best offset and scale. Returns that scale.</summary>
    public double Residuals(ServoModel model, Span<double> residuals)
    {
        Simulate(model);
        (double[] times, double[] measured) = Tilt;
        double sumX = 0, sumY = 0, sumXx = 0, sumXy = 0;
        for (int i = 0, tick = 0; i < times.Length; i++)
        {
            // Delaying the output is the same as delaying the command, and is smooth in the delay.
            double time = times[i] - model.DeadTimeS;
            while (tick + 2 < tickTimes.Length && tickTimes[tick + 1] <= time)
            {
                tick++;
            }

            double share = Limit((time - tickTimes[tick]) / (tickTimes[tick + 1] - tickTimes[tick]), 0, 1);
            double x = residuals[i] = path[tick] + (share * (path[tick + 1] - path[tick]));
            (sumX, sumY, sumXx, sumXy) = (sumX + x, sumY + measured[i], sumXx + (x * x), sumXy + (x * measured[i]));
        }

        double spread = sumXx - (sumX * sumX / times.Length);
        double scale = spread > 1e-12 ? (sumXy - (sumX * sumY / times.Length)) / spread : 0;
        double offset = (sumY - (scale * sumX)) / times.Length;
        for (int i = 0; i < times.Length; i++)
        {
            residuals[i] = measured[i] - offset - (scale * residuals[i]);
        }

        return scale;
    }

    // Math.Clamp checks its bounds, which doubles the cost of the loops here.
    private static double Limit(double value, double min, double max) => value < min ? min : value > max ? max : value;

    private void Simulate(ServoModel model)
    {
        double angle = tickCommands[0], rate = 0, play = model.BacklashRad / 2, output = path[0] = angle;
        for (int tick = 1; tick < path.Length; tick++)
        {
            // The mean rate over a tick of a pure lag is the error over τ + Δt/2, to second order.
            double seconds = tickTimes[tick] - tickTimes[tick - 1], most = model.AccelerationLimit * seconds;
            double gain = 1 / (seconds < 2 * model.LagS ? model.LagS + (seconds / 2) : seconds);
            double wanted = Limit((tickCommands[tick - 1] - angle) * gain, -model.RateLimit, model.RateLimit);
            rate = Limit(wanted, rate - most, rate + most);
            angle += rate * seconds;
            path[tick] = output = Limit(output, angle - play, angle + play);
        }
    }
}
