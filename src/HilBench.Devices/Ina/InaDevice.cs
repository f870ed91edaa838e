using System.Device.I2c;
using HilBench.Devices.Header;

namespace HilBench.Devices.Ina;

/// <summary>A monitor chip that has been set up.</summary>
internal interface IInaChip
{
    /// <summary>Its settings are still those that it was given.</summary>
    bool IsConfigured();

    double ReadVolts();

    double ReadAmperes();
}

/// <summary>
/// Reads a monitor chip. An INA236 that has restarted reads zero amperes for ever, so every sample checks the chip's settings.
/// </summary>
internal sealed class InaDevice(InaSettings settings, I2cDevice bus, IHardware hardware, IReadingSink readings)
    : WorkerDevice(settings, hardware, readings)
{
    private IInaChip chip = settings.Model.Configure(bus, settings.ShuntOhms);

    // The registers hold zero until the first average is complete.
    private long readyAt = hardware.Clock.NowMicros + (2 * InaSettings.PeriodMicros);

    protected override bool Work(long nowMicros)
    {
        if (nowMicros < readyAt)
        {
            return false;
        }

        (double volts, double amperes, bool configured) = (chip.ReadVolts(), chip.ReadAmperes(), chip.IsConfigured());
        long? time = IsUnstalledSince(nowMicros) ? nowMicros - InaSettings.AveragingMicros : null;
        if (HasRestarted(!configured))
        {
            chip = settings.Model.Configure(bus, settings.ShuntOhms);
            readyAt = Clock.NowMicros + (2 * InaSettings.PeriodMicros);
        }

        for (int i = 0; configured && i < settings.Channels.Length; i++)
        {
            Publish(settings.Arm, settings.Channels[i], settings.Channels[i] == Channel.Voltage ? volts : amperes, time);
        }

        return configured;
    }
}
