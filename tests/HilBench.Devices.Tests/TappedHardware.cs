using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Pwm;
using System.Device.Spi;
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

    /// <summary>Called before and after each reading of the clock and each use of a port or a bus: wherever a host can stall.</summary>
    public Action Preempt { get; set; } = () => { };

    /// <summary>No worker runs.</summary>
    public bool WorkersAreStalled { get; set; }

    /// <summary>What is written to a port waits, as behind a stalled thread or at a stalled far end.</summary>
    public bool HoldsOutgoing { get; set; }

    /// <summary>What has come to a port waits.</summary>
    public bool HoldsIncoming { get; set; }

    public IClock Clock => this;

    public bool IsVirtual => true;

    public long NowMicros => Preempted(() => inner.Clock.NowMicros + SkewMicros);

    public void SleepUntil(long deadlineMicros) => inner.Clock.SleepUntil(deadlineMicros - SkewMicros);

    public void Spin(long nanoseconds) => inner.Clock.Spin(nanoseconds);

    public ISerialLink OpenSerial(SerialSettings settings) => new Line(this, Port ?? inner.OpenSerial(settings));

    public GpioController OpenGpio() => inner.OpenGpio();

    public IEdgeSource OpenEdges(int pin) => inner.OpenEdges(pin);

    public I2cDevice OpenI2c(I2cAddress chip) => new Chip(this, inner.OpenI2c(chip));

    public SpiDevice OpenSpi(SpiConnectionSettings chip) => inner.OpenSpi(chip);

    public PwmChannel OpenPwm(int chip, int channel, int rateHz) => inner.OpenPwm(chip, channel, rateHz);

    public IDisposable StartWorker(string name, long periodMicros, Action work) =>
        inner.StartWorker(name, periodMicros, () => (WorkersAreStalled ? null : work)?.Invoke());

    public void Dispose() => inner.Dispose();

    private T Preempted<T>(Func<T> step)
    {
        Preempt();
        T result = step();
        Preempt();
        return result;
    }

    private sealed class Line(TappedHardware tap, ISerialLink link) : ISerialLink
    {
        private readonly Queue<byte[]> held = [];

        public string Failure => link.Failure;

        public int Read(Span<byte> buffer)
        {
            tap.Preempt();
            Release();
            return tap.HoldsIncoming ? 0 : link.Read(buffer);
        }

        public void Write(ReadOnlySpan<byte> frame)
        {
            tap.Written.Add(Hex.Text(frame));
            held.Enqueue(frame.ToArray());
            tap.Preempt();
            Release();
        }

        public void Dispose() => link.Dispose();

        private void Release()
        {
            while (!tap.HoldsOutgoing && held.TryDequeue(out byte[] frame))
            {
                link.Write(frame);
            }
        }
    }

    private sealed class Chip(TappedHardware tap, I2cDevice chip) : I2cDevice
    {
        public override I2cConnectionSettings ConnectionSettings => chip.ConnectionSettings;

        public override void Read(Span<byte> buffer) => chip.Read(buffer);

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            tap.Written.Add(Hex.Text(buffer));
            tap.Preempt();
            chip.Write(buffer);
        }

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            tap.Preempt();
            chip.WriteRead(writeBuffer, readBuffer);
            if (tap.Registers.TryGetValue(writeBuffer[0], out int word))
            {
                for (int i = 0; i < readBuffer.Length; i++)
                {
                    readBuffer[i] = (byte)(word >> (8 * (readBuffer.Length - 1 - i)));
                }
            }
        }
    }
}
