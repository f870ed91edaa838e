namespace HilBench.Devices.Dynamixel;

/// <summary>Addresses and values of the X series' control table.</summary>
internal static class ControlTable
{
    public const byte Model = 0;
    public const byte Firmware = 6;
    public const byte ReturnDelay = 9;
    public const byte OperatingMode = 11;

    /// <summary>Everything below it is EEPROM, and locked while it is 1.</summary>
    public const byte TorqueEnable = 64;
    public const byte StatusReturnLevel = 68;
    public const byte HardwareError = 70;
    public const byte BusWatchdog = 98;
    public const byte GoalPosition = 116;
    public const byte PresentPosition = 132;

    /// <summary>In whole °C.</summary>
    public const byte PresentTemperature = 146;
    public const byte End = PresentTemperature + 1;

    public const byte ExtendedPositionMode = 4;
    public const byte AnswerEverything = 2;
    public const byte WatchdogTripped = 0xFF;
    public const double WatchdogStepS = 0.02;
    public const int CountsPerTurn = 4096;
    public const int MaxGoal = 1_048_575;

    /// <summary>In a reply's error byte: <see cref="HardwareError"/> is not zero.</summary>
    public const byte Alert = 0x80;

    public const byte FirstFirmwareWithWatchdog = 38;

    /// <summary>The firmware version by which a virtual servo makes itself known.</summary>
    public const byte VirtualFirmware = 255;

    /// <summary>Null outside the X series, whose tables differ.</summary>
    public static string? ModelName(int model) => model switch
    {
        1020 => "XM430-W350",
        1030 => "XM430-W210",
        1200 => "XL330-M288",
        >= 1000 and < 1400 => $"X-series model {model}",
        _ => null,
    };
}
