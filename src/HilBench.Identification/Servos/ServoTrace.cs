using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>
/// A servo that moves at its error over its lag, within limits on rate and acceleration, and drives its output through free play.
/// It stops once it is within half its deadband of the goal.
/// </summary>
internal readonly record struct ServoModel(
    double LagS, double DeadTimeS, double RateLimit, double AccelerationLimit, double PlayRad, double DeadbandRad);

/// <summary>The part of one recording in which the servo was moved, and a model's answer to the same commands.</summary>
internal sealed class ServoTrace
{
    public const double LongestTickS = 0.0025;

    private const int MaxSamples = 12_000, MaxTicks = 60_000;
    private const double MinTravelRad = 0.01;

    // A step's own start shows only in samples that come well within a frame. A third pass moves it by microseconds.
    private const double LongestFrameS = 0.025, SlowestSamplingS = 0.012;
    private const int AlignmentPasses = 2;

    // A stretch begins this long before its jump, so that a move which is stamped too early still lies in it.
    private const double LeadS = 0.1;
    private const double MostMistimedShare = 0.35;

    private readonly double[] tickTimes, tickCommands, path, rates;

    // The first sample of each stretch that has a delay of its own, and then the number of samples.
    private readonly int[] stretches;
    private readonly double[] waits, wantedWaits;
    private readonly bool[] isMistimed;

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
        rates = new double[tilt.Count];
        ServoJump[] jumps = ServoJump.In(command);
        HasSteps = jumps.Any(jump => jump.SizeRad > 0) && jumps.Any(jump => jump.SizeRad < 0);
        stretches = Stretches(tilt.Period() <= SlowestSamplingS ? jumps : []);
        (waits, wantedWaits, isMistimed) = (new double[stretches.Length - 1], new double[stretches.Length - 1], new bool[stretches.Length - 1]);
    }

    public Series Command { get; }

    public Series Tilt { get; }

    /// <summary>Steps both ways, which tell backlash and an acceleration limit from a lag.</summary>
    public bool HasSteps { get; }

    /// <summary>How much longer than the model's dead time each step waited, in the last fit. Their mean is zero.</summary>
    public IReadOnlyList<double> WaitsS => [.. waits.Where((_, stretch) => !isMistimed[stretch])];

    /// <summary>The stretches that <see cref="LeaveOutMistimed"/> took out.</summary>
    public IEnumerable<Window> Mistimed => Enumerable.Range(0, waits.Length).Where(stretch => isMistimed[stretch])
        .Select(stretch => new Window(Tilt.TimeS[stretches[stretch]], Tilt.TimeS[stretches[stretch + 1] - 1]));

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

        // The bench also centres the servo on arming, a minute or more before a plan's servo steps.
        double[] planned = [.. recording.Phases.Where(span => span.Phase is Phase.ServoSteps or Phase.ServoChirp).Select(span => span.StartS)];
        first = planned is [double planStart, ..] && planStart < last ? Math.Max(first, planStart) : first;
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
    /// <param name="model">Is driven by the logged commands.</param>
    /// <param name="residuals">One for each measured sample.</param>
    /// <param name="framed">
    /// Each step gets a delay of its own. A command waits for the next pulse, which at 50 Hz is anything up to 20 ms. One dead time
    /// for all steps would leave that as a misfit, and bend the lag and the backlash to explain it.
    /// </param>
    public double Residuals(ServoModel model, Span<double> residuals, bool framed)
    {
        Simulate(model);
        Array.Clear(waits);
        double scale = Compare(model.DeadTimeS, residuals);
        for (int pass = 0; framed && waits.Length > 1 && pass < AlignmentPasses; pass++)
        {
            Align(residuals, scale);
            scale = Compare(model.DeadTimeS, residuals);
        }

        return scale;
    }

    /// <summary>Keeps the mistimed stretches out of a fit.</summary>
    public void ClearMistimed(Span<double> residuals)
    {
        for (int stretch = 0; stretch < waits.Length; stretch++)
        {
            residuals[stretches[stretch]..stretches[isMistimed[stretch] ? stretch + 1 : stretch]].Clear();
        }
    }

    /// <summary>
    /// Takes out the step that was furthest from the others in the last fit, if no frame explains that. A stall of the host does it,
    /// and one such step would bend every figure. Says whether there was one.
    /// </summary>
    public bool LeaveOutMistimed()
    {
        int worst = Enumerable.Range(0, waits.Length).MaxBy(stretch => isMistimed[stretch] ? 0 : Math.Abs(wantedWaits[stretch]));
        bool canSpare = isMistimed.Count(flag => flag) + 1 <= MostMistimedShare * waits.Length;
        bool leavesOut = canSpare && !isMistimed[worst] && Math.Abs(wantedWaits[worst]) > LongestFrameS;
        isMistimed[worst] |= leavesOut;
        return leavesOut;
    }

    // Math.Clamp checks its bounds, which doubles the cost of the loops here.
    private static double Limit(double value, double min, double max) => value < min ? min : value > max ? max : value;

    /// <summary>A stretch begins at each jump of the command, and where a smooth command follows the last of them.</summary>
    private int[] Stretches(ServoJump[] jumps)
    {
        IEnumerable<double> starts = jumps.Skip(1).Select((jump, before) => Math.Max(jump.StartS - LeadS, (jumps[before].StartS + jump.StartS) / 2))
            .Concat(jumps.TakeLast(1).Select(jump => jump.EndS));
        return [0, .. starts.Select(time => Sample.FirstAtOrAfter(Tilt.TimeS, time)).Where(row => row > 0 && Moves(row)).Distinct(), Tilt.Count];

        bool Moves(int row) => row < Tilt.Count && Command.In(new Window(Tilt.TimeS[row - 1] - LongestFrameS, Tilt.TimeS[^1])) is [var first, ..] rest
            && rest.ContainsAnyExcept(first);
    }

    /// <summary>One Gauss-Newton step in each stretch's wait: a later start takes rate × wait off the angle.</summary>
    private void Align(ReadOnlySpan<double> residuals, double scale)
    {
        for (int stretch = 0; stretch < waits.Length; stretch++)
        {
            double products = 0, squares = 0;
            for (int i = stretches[stretch]; i < stretches[stretch + 1]; i++)
            {
                products += residuals[i] * scale * rates[i];
                squares += scale * rates[i] * scale * rates[i];
            }

            wantedWaits[stretch] = squares > 0 ? waits[stretch] - (products / squares) : 0;
            waits[stretch] = Limit(wantedWaits[stretch], -LongestFrameS, LongestFrameS);
        }

        double mean = WaitsS.Average();
        for (int stretch = 0; stretch < waits.Length; stretch++)
        {
            waits[stretch] -= mean;
        }
    }

    private double Compare(double deadTimeS, Span<double> residuals)
    {
        (double[] times, double[] measured) = Tilt;
        double sumX = 0, sumY = 0, sumXx = 0, sumXy = 0, used = 0;
        for (int stretch = 0; stretch < waits.Length; stretch++)
        {
            // Delaying the output is the same as delaying the command, and is smooth in the delay.
            double delay = deadTimeS + waits[stretch];
            int tick = Math.Clamp(Sample.FirstAtOrAfter(tickTimes, times[stretches[stretch]] - delay) - 1, 0, tickTimes.Length - 2);
            for (int i = stretches[stretch]; i < stretches[stretch + 1]; i++)
            {
                double time = times[i] - delay;
                while (tick + 2 < tickTimes.Length && tickTimes[tick + 1] <= time)
                {
                    tick++;
                }

                double seconds = tickTimes[tick + 1] - tickTimes[tick];
                rates[i] = (path[tick + 1] - path[tick]) / seconds;
                double x = residuals[i] = path[tick] + (rates[i] * Limit(time - tickTimes[tick], 0, seconds));
                if (!isMistimed[stretch])
                {
                    (sumX, sumY, sumXx, sumXy, used) = (sumX + x, sumY + measured[i], sumXx + (x * x), sumXy + (x * measured[i]), used + 1);
                }
            }
        }

        double spread = sumXx - (sumX * sumX / used);
        double scale = spread > 1e-12 ? (sumXy - (sumX * sumY / used)) / spread : 0;
        double offset = (sumY - (scale * sumX)) / used;
        for (int i = 0; i < times.Length; i++)
        {
            residuals[i] = measured[i] - offset - (scale * residuals[i]);
        }

        return scale;
    }

    private void Simulate(ServoModel model)
    {
        double angle = tickCommands[0], rate = 0, play = model.PlayRad / 2, output = path[0] = angle;
        for (int tick = 1; tick < path.Length; tick++)
        {
            // The mean rate over a tick of a pure lag is the error over τ + Δt/2, to second order.
            double seconds = tickTimes[tick] - tickTimes[tick - 1], most = model.AccelerationLimit * seconds;
            double gain = 1 / (seconds < 2 * model.LagS ? model.LagS + (seconds / 2) : seconds);
            double error = tickCommands[tick - 1] - angle;
            double toDeadband = Math.Abs(error) - (model.DeadbandRad / 2);
            double fastest = toDeadband < model.RateLimit * seconds ? Limit(toDeadband / seconds, 0, model.RateLimit) : model.RateLimit;
            double wanted = Limit(error * gain, -fastest, fastest);
            rate = Limit(wanted, rate - most, rate + most);
            angle += rate * seconds;
            path[tick] = output = Limit(output, angle - play, angle + play);
        }
    }
}
