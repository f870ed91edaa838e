using System.Device.Gpio;

namespace HilBench.VirtualRig.Wiring;

/// <summary>
/// The header's pins. The host uses them through a <see cref="GpioController"/>, and twins from the other side. They act as
/// System.Device.Gpio's do on libgpiod 2: a pin that becomes an output goes low, and a write makes an output of any pin.
/// </summary>
internal sealed class VirtualPins : GpioDriver
{
    private readonly Pin[] pins = [.. Enumerable.Range(0, 64).Select(_ => new Pin())];

    protected override int PinCount => pins.Length;

    public Pin this[int number] => pins[number];

    protected override void OpenPin(int pinNumber)
    {
    }

    protected override void ClosePin(int pinNumber) => pins[pinNumber].Mode = PinMode.Input;

    protected override void SetPinMode(int pinNumber, PinMode mode)
    {
        if (mode == PinMode.Output && pins[pinNumber].Mode != PinMode.Output)
        {
            Write(pinNumber, PinValue.Low);
        }

        pins[pinNumber].Mode = mode;
    }

    protected override PinMode GetPinMode(int pinNumber) => pins[pinNumber].Mode;

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

    protected override PinValue Read(int pinNumber) => pins[pinNumber].Level ?? pins[pinNumber].Mode == PinMode.InputPullUp;

    protected override void Write(int pinNumber, PinValue value)
    {
        Pin pin = pins[pinNumber];
        bool high = value == PinValue.High, changed = high != (pin.Level ?? false);
        (pin.Mode, pin.Level) = (PinMode.Output, high);
        pin.Driven?.Invoke(high);
        if (changed)
        {
            pin.Changed?.Invoke(high);
        }
    }

    protected override WaitForEventResult WaitForEvent(int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
        throw new NotSupportedException("Virtual time passes only while the host sleeps on the clock.");

    protected override void AddCallbackForPinValueChangedEvent(int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
        throw new NotSupportedException("Edges come from an IEdgeSource.");

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
        throw new NotSupportedException("Edges come from an IEdgeSource.");

    internal sealed class Pin
    {
        public PinMode Mode { get; set; }

        /// <summary>Null while nothing drives it.</summary>
        public bool? Level { get; set; }

        /// <summary>The host has driven it, even for a moment, or to the level that it had.</summary>
        public Action<bool>? Driven { get; set; }

        /// <summary>The host has changed its level.</summary>
        public Action<bool>? Changed { get; set; }

        /// <summary>The kernel's interrupt handler, while the host listens for edges.</summary>
        public Action? Fell { get; set; }

        /// <summary>Gives the host one short pulse.</summary>
        public void Pulse() => Fell?.Invoke();
    }
}
