using HilBench.Logs;

namespace HilBench.Identification.Tests;

internal sealed class ServoFitTests
{
    private const double Lag = 0.08, DeadTime = 0.023, Rate = 5;

    [TestCase(1, 0.02)]
    [TestCase(-1, 0.05)]
    public void Steps_give_the_lag_dead_time_rate_limit_and_backlash(double direction, double backlash)
    {
        CalibrationRecord record = Steps([0, 0.1, -0.1, 0.3, -1.2, 1.2, 0], backlash)
            .With(Signal.Tilt, (_, angle) => 2 + (direction * angle)).Fit();

        Assert.That(record.ServoTimeConstant.Value, Is.EqualTo(Lag).Within(2).Percent);
        Assert.That(record.ServoGain.Value, Is.EqualTo(1 / Lag).Within(2).Percent);
        Assert.That(record.ServoDeadTime.Value, Is.EqualTo(DeadTime).Within(0.001));
        Assert.That(record.ServoRateLimit.Value, Is.EqualTo(Rate).Within(1).Percent);
        Assert.That(record.ServoBacklash.Value, Is.EqualTo(backlash).Within(5).Percent);
        Assert.That(record[Figure.ServoAccelerationLimit], Is.Null);
        Assert.That(record.Warnings, direction > 0 ? Is.Empty : Has.One.Contains("-1.00 times"));
        Assert.That(record.NotIdentified["thrust_coefficient"], Does.Contain("No rotor speed"));
    }

    [Test]
    public void A_rate_limit_that_was_never_reached_is_not_invented()
    {
        CalibrationRecord record = Steps([0, 0.1, -0.1, 0.2, 0], backlash: 0).Fit();

        Assert.That(record.ServoRateLimit, Is.Null);
        Assert.That(record.NotIdentified["servo_rate_limit"], Does.Contain("larger servo steps"));
        Assert.That(record.ServoBacklash.High, Is.LessThan(0.002));
    }

    [Test]
    public void A_jammed_servo_and_a_guessed_angle_give_reasons()
    {
        Recording steps = Steps([0, 0.5, -0.5, 0], backlash: 0);

        Assert.That(steps.With(Signal.Tilt, (time, _) => 1e-3 * Math.Sin(999 * time)).Fit()
            .NotIdentified["servo_gain"], Does.Contain("does not follow"));
        Assert.That((steps with { TiltIsEstimated = true }).Fit().NotIdentified["servo_gain"], Does.Contain("no angle feedback"));
    }

    /// <summary>In closed form: a ramp at the rate limit until the error is rate × lag, and then an exponential.</summary>
    private static Recording Steps(double[] goals, double backlash)
    {
        var random = new Random(1);
        double[] times = [.. Enumerable.Range(0, goals.Length * 300).Select(i => i / 200.0)];
        double output = 0;
        double Angle(double time)
        {
            int hold = (int)Math.Max((time - DeadTime) / 1.5, 0);
            double step = goals[hold] - goals[Math.Max(hold - 1, 0)], since = time - DeadTime - (1.5 * hold);
            double knee = Math.Min(Math.Abs(step), Rate * Lag), ramp = (Math.Abs(step) - knee) / Rate;
            double gear =
                goals[hold] - (Math.Sign(step) * (since < ramp ? Math.Abs(step) - (Rate * since) : knee * Math.Exp((ramp - since) / Lag)));
            output = Math.Clamp(output, gear - (backlash / 2), gear + (backlash / 2));
            return output + (0.003 * (random.NextDouble() - 0.5));
        }

        return Stand.Of(new()
        {
            [Signal.TiltCommand] = new(times, [.. times.Select((_, i) => goals[i / 300])]),
            [Signal.Tilt] = new(times, [.. times.Select(Angle)]),
        });
    }
}
