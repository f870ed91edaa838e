using System.Device.Pwm;
using HilBench.Devices.Pulses;

namespace HilBench.VirtualRig.Pulses;

/// <summary>A PWM chip of the host's own. Its pulses go on until a program stops them.</summary>
internal sealed class KernelPwmTwin : ISteppable
{
    private readonly (PulseLoad Load, VirtualPwmChannel Channel)[] outputs;

    public KernelPwmTwin(KernelPwmSettings wiring, VirtualHardware rig) =>
        outputs = [.. wiring.Outputs.Select(
            output => (new PulseLoad(output, rig.World), rig.Plug(wiring.Chip, output.Channel, new VirtualPwmChannel())))];

    public void Step(long nowMicros)
    {
        foreach ((PulseLoad load, VirtualPwmChannel channel) in outputs)
        {
            load.Step(channel.Running ? channel.DutyCycle / channel.Frequency : 0, 1.0 / channel.Frequency);
        }
    }

    private sealed class VirtualPwmChannel : PwmChannel
    {
        public override int Frequency { get; set; } = 50;

        public override double DutyCycle { get; set; }

        public bool Running { get; private set; }

        public override void Start() => Running = true;

        public override void Stop() => Running = false;

        // As System.Device.Gpio's does.
        protected override void Dispose(bool disposing)
        {
            Stop();
            base.Dispose(disposing);
        }
    }
}
