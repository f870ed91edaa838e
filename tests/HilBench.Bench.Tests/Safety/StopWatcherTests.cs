using HilBench.Bench.Safety;
using HilBench.Bench.Sensing;

namespace HilBench.Bench.Tests.Safety;

public sealed class StopWatcherTests
{
    [Test]
    public void A_coasting_rotor_is_confirmed_when_a_third_of_its_speed_is_gone() =>
        Assert.That(ConfirmedAfterS(time => 600 * Math.Exp(-time), _ => 8, _ => 0), Is.EqualTo(Math.Log(1.5)).Within(0.01));

    [Test]
    public void A_tachometer_that_falls_silent_confirms_nothing() =>
        Assert.That(ConfirmedAfterS(time => time > 0 ? 0 : 600, _ => 8, _ => 0), Is.Null);

    [Test]
    public void The_thrust_then_confirms_it() =>
        Assert.That(ConfirmedAfterS(time => time > 0 ? 0 : 600, time => 8 * Math.Exp(-2 * time), _ => 0), Is.EqualTo(Math.Log(1.5)).Within(0.01));

    [Test]
    public void A_still_rotor_that_draws_current_has_not_stopped() => Assert.That(ConfirmedAfterS(_ => 0, _ => 0, _ => 15), Is.Null);

    private static double? ConfirmedAfterS(Func<double, double> speed, Func<double, double> thrust, Func<double, double> current)
    {
        var arm = new BenchArm(VirtualBench.Rig(), 0);
        StopWatcher watcher = null;
        for (long now = 0; now < 3_000_000; now += 5000)
        {
            arm.Speed.Take(speed(now / 1e6), now, false);
            arm[Channel.Thrust].Take(thrust(now / 1e6), now, false);
            arm.Current.Take(current(now / 1e6), now, false);
            if ((watcher ??= new StopWatcher([arm], 0)).Watch(now))
            {
                return now / 1e6;
            }
        }

        return null;
    }
}
