using System.Diagnostics;
using HilBench.Devices.Header;
using HilBench.Devices.Timing;

namespace HilBench.Devices.Tests.Header;

public sealed class GpioTests
{
    [Test]
    public void Without_libgpiod_the_library_is_named_and_not_the_wiring() => Assert.That(
        () => GpioDrivers.Open(new GpioChip(4, "pinctrl-rp1"), hasLibrary: _ => false),
        Throws.TypeOf<DeviceException>().With.Message.Contain("libgpiod").And.Message.Not.Contain("wiring"));

    // A Raspberry Pi 5's first kernels, its later ones, and another board.
    [TestCase("0=gpio-brcmstb@107d508500 1=gpio-brcmstb@107d508520 4=pinctrl-rp1", 4)]
    [TestCase("10=gpio-brcmstb@107d508500 0=pinctrl-rp1", 0)]
    [TestCase("10=b 2=a", 2)]
    public void The_headers_chip_is_found_by_its_label(string chips, int number) => Assert.That(
        GpioChip.OfHeader(chips.Split(' ').Select(chip => chip.Split('=')).Select(parts => new GpioChip(Convert.ToInt32(parts[0], 10), parts[1])))
            .Number,
        Is.EqualTo(number));

    [Test]
    public void A_spin_is_never_shorter_than_asked()
    {
        var clock = new SystemClock();
        long start = Stopwatch.GetTimestamp();

        for (int i = 0; i < 10_000; i++)
        {
            clock.Spin(1000);
        }

        Assert.That(Stopwatch.GetElapsedTime(start).TotalMilliseconds, Is.GreaterThanOrEqualTo(10));
    }
}
