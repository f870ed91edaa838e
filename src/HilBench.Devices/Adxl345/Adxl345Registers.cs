namespace HilBench.Devices.Adxl345;

/// <summary>The ADXL345's registers, and the values that are written to them.</summary>
internal static class Adxl345Registers
{
    public const byte Id = 0x00;
    public const byte Rate = 0x2C;
    public const byte Power = 0x2D;
    public const byte Format = 0x31;
    public const byte Data = 0x32;
    public const byte FifoControl = 0x38;
    public const byte FifoStatus = 0x39;

    /// <summary>In a transfer's first byte, beside the register.</summary>
    public const byte ReadFlag = 0x80;

    public const byte KnownId = 0xE5;
    public const byte Measure = 0x08;
    public const byte FullResolution = 0x08;
    public const byte Range16G = 0x03;
    public const byte StreamMode = 0x80;
    public const byte EntriesMask = 0x3F;
    public const int FifoDepth = 32;

    /// <summary>The code of the fastest rate. Each one below it halves the rate.</summary>
    public const byte FastestRate = 0x0F;
    public const int FastestRateHz = 3200;
}
