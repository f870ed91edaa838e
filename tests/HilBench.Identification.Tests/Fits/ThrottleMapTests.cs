using CsCheck;
using HilBench.Logs;

namespace HilBench.Identification.Tests;

internal sealed class ThrottleMapTests
{
    private static readonly double[] Speeds = [200, 300, 400, 500, 600, 700, 800];

    [TestCase(250, 12)]
    [TestCase(650, 16.8)]
    [TestCase(900, 16.8)]
    public void A_map_from_a_sagging_supply_gives_the_throttle_at_another_voltage(double speed, double volts)
    {
        ThrottleMap map = DcMotor();

        Assert.That(map.Throttle(speed, volts), Is.EqualTo(MotorVolts(speed) / volts).Within(1).Percent);
        Assert.That(map.Speed(MotorVolts(speed) / volts, volts), Is.EqualTo(speed).Within(1).Percent);
    }

    [Test]
    public void Any_measurements_give_a_map_that_rises_and_inverts() =>
        Gen.Select(Gen.Double[0.01, 1], Gen.Double[50, 2000], Gen.Double[8, 25]).Array[2, 30].Check(rows =>
        {
            if (Stand.Table((Signal.Throttle, rows.Select(row => row.Item1)),
                (Signal.Speed, rows.Select(row => row.Item2 + (3000 * row.Item1))),
                (Signal.Voltage, rows.Select(row => row.Item3))).Fit().ThrottleMap is not { } map)
            {
                return;
            }

            double[] throttles = [.. Enumerable.Range(0, 101).Select(i => i / 100.0)];
            Assert.That(throttles.Select(throttle => map.Speed(throttle, 20)), Is.Ordered);
            double saturation = map.Saturates ? map.Throttles[^1] : 1;
            Assert.That(throttles.Where(throttle => map.Speed(throttle, 20) is > 0 and var speed
                && Math.Abs(map.Throttle(speed, 20) - Math.Min(throttle, saturation)) > 1e-9), Is.Empty);
        });

    [Test]
    public void Senseless_arguments_give_a_throttle_within_its_range()
    {
        ThrottleMap map = DcMotor();

        Assert.That(new[] { map.Throttle(double.NaN, 12), map.Throttle(-5, 12), map.Speed(double.NaN, 12), map.Speed(0, 12) }, Is.All.Zero);
        Assert.That(map.Throttle(double.PositiveInfinity, 12), Is.EqualTo(1));
        Assert.That(new[] { map.Throttle(500, double.NaN), map.Throttle(500, 0) },
            Is.All.EqualTo(map.Throttle(500, map.ReferenceVoltageV.Value)));
    }

    [Test]
    public void Lookups_allocate_nothing()
    {
        ThrottleMap map = DcMotor();
        double sum = map.Throttle(500, 12) + map.Speed(0.5, 12);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 100; i++)
        {
            sum += map.Throttle(12 * i, 12) + map.Speed(i / 100.0, 25);
        }

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
        Assert.That(sum, Is.Positive);
    }

    private static double MotorVolts(double speed) => 0.2 + (speed / 80) + (3e-6 * speed * speed);

    private static ThrottleMap DcMotor()
    {
        static double Supply(double speed) => 16 - (4e-9 * Math.Pow(speed, 3));
        return Stand.Table((Signal.Speed, Speeds), (Signal.Voltage, Speeds.Select(Supply)),
            (Signal.Throttle, Speeds.Select(speed => MotorVolts(speed) / Supply(speed))))
            .Fit().ThrottleMap;
    }
}
