using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Devices.Ads1115;
using HilBench.Devices.Adxl345;
using HilBench.Devices.Header;
using HilBench.Devices.Ina;
using HilBench.Devices.Mlx90614;
using HilBench.Identification;
using MathNet.Numerics.Statistics;

namespace HilBench.Bench.Setup;

/// <summary>Questions what is particular to an accelerometer and to an infrared thermometer.</summary>
internal static class WatcherCheck
{
    // The ADXL345's zero may be off by 0.25 g, and its scale by 10 %.
    private const double GravityTolerance = 0.4;

    // No chip's own clock is this slow.
    private const double LeastShareOfRate = 0.9;

    public static IEnumerable<Finding> Findings(RigSpec rig, Listener device, LoopTiming timing) => device.Settings switch
    {
        Adxl345Settings accelerometer => OfAccelerometer(rig, accelerometer, device, timing),
        Mlx90614Settings thermometer => OfThermometer(rig, thermometer),
        _ => [],
    };

    private static IEnumerable<Finding> OfAccelerometer(RigSpec rig, Adxl345Settings settings, Listener device, LoopTiming timing)
    {
        double[][] axes = [.. Channels.Vibration.Select(axis => device.Samples(settings.Arm, axis).Good)];
        if (axes[0].Length == 0)
        {
            yield break;
        }

        double gravities = Math.Sqrt(axes.Sum(axis => Math.Pow(axis.Median(), 2))) / Channels.GravityMPerS2;
        if (Math.Abs(gravities - 1) > GravityTolerance || axes.Any(axis => axis.Min() == axis.Max()))
        {
            yield return new(
                Health.Problem, settings.Name, $"it should read 1 g at rest, with noise on each axis, and reads {gravities:F2} g. Replace it.");
        }

        double rateHz = axes[0].Length * timing.RateHz / (timing.Ticks + timing.Overruns);
        if (rateHz < LeastShareOfRate * settings.RateHz)
        {
            yield return new(
                Health.Problem, settings.Name, $"only {rateHz:F0} of {settings.RateHz} samples a second came. Close other programs, or lower rate.");
        }

        double fastestRadPerS = ShakeTrace.FastestRadPerS(order: 2, settings.RateHz);
        if (fastestRadPerS < rig.Limits.MaxSpeedRadPerS)
        {
            string mend = settings.RateHz < Adxl345Registers.FastestRateHz ? "Raise rate." : "The chip has no faster rate.";
            yield return new(Health.Warning, settings.Name, $"it is too slow for twice a turn above {Channel.Speed.Show(fastestRadPerS)}. {mend}");
        }
    }

    private static IEnumerable<Finding> OfThermometer(RigSpec rig, Mlx90614Settings settings)
    {
        static I2cAddress? FastChip(DeviceSettings device) => (device as InaSettings)?.Chip ?? (device as Ads1115Settings)?.Chip;
        if (rig.Devices.FirstOrDefault(device => FastChip(device)?.Bus == settings.Chip.Bus) is { } fast)
        {
            yield return new(
                Health.Warning,
                settings.Name,
                $"it is rated for 100 kHz, and shares its bus with {fast.Name}, which wants 400 kHz. Give it a bus of its own.");
        }
    }
}
