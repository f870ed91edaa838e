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

    [Test]
    public void Frames_of_50_Hz_a_deadband_and_a_noisy_potentiometer_leave_the_figures_sharp([Range(1, 3)] int seed)
    {
        CalibrationRecord record = Hobby(seed, travel: 1).Fit();

        Assert.That(record.ServoTimeConstant.Value, Is.EqualTo(0.03).Within(8).Percent);
        Assert.That(record.ServoTimeConstant.Holds(0.03));
        Assert.That(record.ServoRateLimit.Value, Is.EqualTo(Rate).Within(1).Percent);
        Assert.That(record.ServoDeadTime.Holds(0.01 + 0.01), "its own delay, and half a frame");
        Assert.That(record.ServoBacklash.Value, Is.EqualTo(0.04).Within(0.002));
        Assert.That(record.ServoBacklash.HalfWidth, Is.LessThan(0.003));
        Assert.That(record.ServoFit.DeadbandRad, Is.EqualTo(0.04).Within(0.015));
        Assert.That(record.Warnings, Is.Empty);
    }

    [Test]
    public void A_step_that_a_stall_mistimed_is_left_out([Values(-0.06, 0.09)] double lateS)
    {
        Recording sound = Hobby(1, travel: 1);

        CalibrationRecord record =
            sound.With(Signal.Tilt, (time, angle) => time is > 5.8 and < 6.8 ? sound[Signal.Tilt].At(time - lateS) : angle).Fit();

        Assert.That(record.ServoTimeConstant.Value, Is.EqualTo(0.03).Within(8).Percent);
        Assert.That(record.ServoBacklash.Value, Is.EqualTo(0.04).Within(0.002));
        Assert.That(record.Profile.ServoSteps, Has.Count.EqualTo(8));
        Assert.That(record.Warnings.Single(), Does.Contain("left out"));
    }

    [Test]
    public void Short_travel_gives_the_corrected_servo_angle() => Assert.That(
        (Hobby(1, travel: 0.92) with { ServoAnglesRad = (Math.PI / 2, -Math.PI / 4) }).Fit().Warnings.Single(),
        Does.Match(@"0\.92 times .* servo_angle = \[""82\.[6-9] deg"", ""-41\.[3-5] deg""\]"));

    /// <summary>A lag of 30 ms and a deadband of 0.04 rad. It hears a command 10 ms after the next frame. In steps of 0.1 ms.</summary>
    private static Recording Hobby(int seed, double travel)
    {
        const double StepS = 1e-4, HoldS = 1.005;
        double[] goals = [0, 0.17, -0.17, 0.17, -0.17, 0.52, -0.52, 1.4, -1.4, 0];
        var noise = new MathNet.Numerics.Distributions.Normal(0, 0.005, new Random(seed));
        double[] times = [.. Enumerable.Range(0, 2000).Select(i => i / 200.0)];
        double Command(double time) => goals[(int)(Math.Max(time + 1e-9, 0) / HoldS)];
        double angle = 0, now = 0, phase = 0.003 * seed;
        double Angle(double time)
        {
            for (; now < time; now += StepS)
            {
                double error = (travel * Command((0.02 * Math.Floor((now - 0.01 - phase) / 0.02)) + phase)) - angle;
                angle += Math.Abs(error) > 0.02 ? StepS * Math.Clamp(error / 0.03, -Rate, Rate) : 0;
            }

            return angle + noise.Sample();
        }

        return Stand.Of(new()
        {
            [Signal.TiltCommand] = new(times, [.. times.Select(Command)]),
            [Signal.Tilt] = new(times, [.. times.Select(Angle)]),
        });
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
