using HilBench.Allocation.Units;

namespace HilBench.Flight;

/// <summary>One reading, which is late, noisy, in steps, and held until the next.</summary>
internal sealed class FeedbackChannel(FeedbackErrors feedback, double initial, double period, Noise noise)
{
    private readonly DelayLine delay = new(feedback.DelayS / period, initial);
    private readonly double samplesPerTick = Math.Min(1, feedback.RateHz * period ?? 1);
    private double due = 1;
    private double held = initial;

    /// <summary>The noise is a share of the value.</summary>
    public bool IsNoiseRelative { get; init; }

    /// <summary>Takes this tick's true value.</summary>
    public double Read(double truth)
    {
        const double Rounding = 1e-9;
        double late = delay.Pass(truth);
        if (due >= 1 - Rounding)
        {
            due--;
            double noisy = feedback.Noise > 0 ? late + noise.Gaussian(IsNoiseRelative ? feedback.Noise * late : feedback.Noise) : late;
            held = feedback.Step > 0 ? feedback.Step * Math.Round(noisy / feedback.Step) : noisy;
        }

        due += samplesPerTick;
        return held;
    }
}
