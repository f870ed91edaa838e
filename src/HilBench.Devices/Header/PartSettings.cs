using System.ComponentModel;
using HilBench.Files.Toml;

namespace HilBench.Devices.Header;

/// <summary>A part on the computer's own header: its pins, buses and PWM channels.</summary>
internal abstract record PartSettings(RigContext Rig) : DeviceSettings
{
    /// <summary>What to check when the part cannot be reached.</summary>
    public virtual string Mend => "Check its wiring and its pin numbers.";

    /// <summary>Room for the samples that its worker takes while the tick is held up.</summary>
    public virtual int SampleQueueBytes => 1 << 14;

    /// <summary>What System.Device.Gpio and the bindings throw when hardware is absent or misbehaves.</summary>
    public static bool IsHardwareFailure(Exception error) => error is IOException or UnauthorizedAccessException or InvalidOperationException
        or ArgumentException or NotSupportedException or TimeoutException or TypeLoadException or TypeInitializationException or Win32Exception;

    public sealed override IDevice Open(IHardware hardware, IReadingSink readings)
    {
        try
        {
            return Connect(hardware, readings);
        }
        catch (Exception error) when (IsHardwareFailure(error))
        {
            throw new DeviceException(Name, $"cannot be used ({error.Message.TrimEnd('.')}). {Mend}", error);
        }
    }

    /// <summary>Reads a GPIO number, as the chip counts them: on a Raspberry Pi the BCM number, not the place on the header.</summary>
    protected static int ReadPin(TomlSection section, string key, RigContext rig) => rig.Claim(section.Require(key, "17"), 0, 63, "pin");

    protected abstract IDevice Connect(IHardware hardware, IReadingSink readings);
}
