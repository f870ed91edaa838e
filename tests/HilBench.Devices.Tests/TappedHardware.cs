using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Pwm;
using HilBench.Devices.Header;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;

namespace HilBench.Devices.Tests;

/// <summary>Hardware whose traffic a test can watch and change, so that a driver meets bytes that its own twin did not make.</summary>
internal sealed class TappedHardware(IHardware inner) : IHardware, IClock
{
    /// <summary>Each write to a port or a chip, as hex.</summary>
    public List<string> Written { get; } = [];

    /// <summary>Replaces the far end of the port.</summary>
    public ISerialLink Port { get; set; }

    /// <summary>I2C registers that read as given.</summary>
    public Dictionary<byte, int> Registers { get; } = [];

    /// <summary>Added to the time that drivers see.</summary>
    public long SkewMicros { get; set; }

    public IClock Clock => this;

    public bool IsVirtual => true;

    public long NowMicros => inner.Clock.NowMicros + SkewMicros;

    public void SleepUntil(long deadlineMicros) => inner.Clock.SleepUntil(deadlineMicros - SkewMicros);

    public ISerialLink OpenSerial(SerialSettings settings) => new Line(this, Port ?? inner.OpenSerial(settings));

    public GpioController OpenGpio() => inner.OpenGpio();

    public I2cDevice OpenI2c(I2cAddress chip) => new Chip(this, inner.OpenI2c(chip));

    public PwmChannel OpenPwm(int chip, int channel, int rateHz) => inner.OpenPwm(chip, channel, rateHz);

    public IDisposable StartWorker(string name, long periodMicros, Action work) => inner.StartWorker(name, periodMicros, work);

    public void Dispose() => inner.Dispose();

    private sealed class Line(TappedHardware tap, ISerialLink link) : ISerialLink
    {
        public string Failure => link.Failure;

        public int Read(Span<byte> buffer) => link.Read(buffer);

        public void Write(ReadOnlySpan<byte> frame)
        {
            tap.Written.Add(Hex.Text(frame));
            link.Write(frame);
        }

        public void Dispose() => link.Dispose();
    }

    private sealed class Chip(TappedHardware tap, I2cDevice chip) : I2cDevice
    {
        public override I2cConnectionSettings ConnectionSettings => chip.ConnectionSettings;

        public override void Read(Span<byte> buffer) => chip.Read(buffer);

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            tap.Written.Add(Hex.Text(buffer));
            chip.Write(buffer);
        }

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            chip.WriteRead(writeBuffer, readBuffer);
            if (tap.Registers.TryGetValue(writeBuffer[0], out int word))
            {
                (readBuffer[0], readBuffer[1]) = ((byte)(word >> 8), (byte)word);
            }
        }
    }
}
