using System.Device.Spi;
using HilBench.Devices.Header;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.Adxl345;

/// <summary>An accelerometer on one arm's motor mount. It is on SPI, as I2C carries at most 800 of its samples a second.</summary>
internal sealed record Adxl345Settings(RigContext Rig, SpiAddress Chip, int Arm, int RateHz) : PartSettings(Rig)
{
    // The least that the data sheet asks for at the two fastest rates.
    private const int SpiClockHz = 2_000_000;

    // Four times a turn then stays under half the rate, and so cannot fold onto once or twice a turn.
    private const int SamplesPerTurn = 8;

    private static readonly int[] Rates = [400, 800, 1600, 3200];

    public override string Name => $"adxl345 on {Chip}";

    public override string Mend => "Check its supply and its four SPI wires: SDO to MISO, SDA to MOSI, SCL to SCLK, and CS.";

    public override IEnumerable<SensorRole> Measures => Channels.Vibration.Select(axis => new SensorRole(Arm, axis, PeriodMicros));

    // A second of samples.
    public override int SampleQueueBytes => 1 << 19;

    public long PeriodMicros => 1_000_000 / RateHz;

    public static Adxl345Settings Read(TomlSection section, RigContext rig)
    {
        section.Allow([.. SpiAddress.Keys, "arm", "rate"]);
        double wantedHz = SamplesPerTurn * rig.Limits.MaxSpeedRadPerS / (2 * Math.PI);
        int rateHz = section["rate"] is { } rate ? ReadRate(rate) : Rates.FirstOrDefault(each => each >= wantedHz, Rates[^1]);
        return new Adxl345Settings(rig, SpiAddress.Read(section, rig), rig.ReadArm(section), rateHz);
    }

    protected override IDevice Connect(IHardware hardware, IReadingSink readings)
    {
        var connection = new SpiConnectionSettings(Chip.Bus, Chip.ChipSelect) { ClockFrequency = SpiClockHz, Mode = SpiMode.Mode3 };
        return new Adxl345Device(this, hardware.OpenSpi(connection), hardware, readings).Start($"ADXL345 at {RateHz} Hz", Adxl345Device.RoundMicros);
    }

    private static int ReadRate(TomlValue rate)
    {
        double hertz = rate.Positive(Dimension.Frequency);
        return Array.Find(Rates, each => Math.Abs(each - hertz) < 1) is > 0 and int known
            ? known
            : throw rate.Error($"is not a rate of this chip. Write one of {string.Join(", ", Rates.Select(each => $"\"{each} Hz\""))}.");
    }
}
