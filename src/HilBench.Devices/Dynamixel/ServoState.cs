using System.Buffers.Binary;

namespace HilBench.Devices.Dynamixel;

/// <summary>What the driver knows of one servo: its turn count, whether it is holding, and its faults.</summary>
internal sealed class ServoState
{
    /// <summary>A check reads from Torque Enable through Present Temperature.</summary>
    public const byte CheckBytes = ControlTable.End - ControlTable.TorqueEnable;

    private const double SlackRad = 10 * Math.PI / 180;

    private readonly DynamixelSettings settings;
    private readonly (int Bit, DeviceFault Fault)[] hardwareErrors;
    private readonly DeviceFault restarted;
    private readonly DeviceFault timedOut;
    private DynamixelServo servo;

    public ServoState(DynamixelServo servo, DynamixelSettings settings)
    {
        (this.servo, this.settings) = (servo, settings);
        DeviceFault Worded(string text, DeviceFaultKind kind = DeviceFaultKind.Other) => new(kind, $"servo {servo.Id} {text}");
        const string cycle = "then switch its power off and on.";
        hardwareErrors =
        [
            (1 << 5, Worded($"reports an overload. Free the arm, {cycle}")),
            (1 << 2, Worded($"reports overheating. Let it cool, {cycle}")),
            (1 << 0, Worded($"reports a supply voltage out of range. Correct its supply, {cycle}")),
            (~0, Worded($"reports an encoder or electrical fault. Check the servo, {cycle}")),
        ];
        restarted = Worded("restarted, and has lost its torque and its turn count. Check its supply, and connect again.");
        timedOut = Worded("stopped itself: no command reached it in time. Check the cable and the host's load.", DeviceFaultKind.LinkLost);
        NotEngaged = Worded("did not switch its torque on. Check its supply and the line to it.");
    }

    /// <summary>With the turn count that was found on connecting.</summary>
    public DynamixelServo Servo => servo;

    /// <summary>A check has been answered since arming.</summary>
    public bool Checked { get; set; }

    public bool WatchdogTripped { get; private set; }

    /// <summary>Its torque and its watchdog have been seen to be on since arming.</summary>
    public bool Engaged { get; set; }

    /// <summary>Its replies carry the alert bit.</summary>
    public bool Alerting { get; set; }

    public DeviceFault? Fault { get; private set; }

    public DeviceFault NotEngaged { get; }

    /// <summary>
    /// A servo forgets its whole turns when it loses power. Where the travel is under one turn, the angle alone says which
    /// turn it is in. Otherwise only a servo that has stayed on, or that stands at zero, is believed.
    /// </summary>
    /// <exception cref="DeviceException">The arm's place is unknown, or outside its travel.</exception>
    public void FindTurn(ReadOnlySpan<byte> table)
    {
        SafetyLimits limits = settings.Rig.Limits;
        int counts = BinaryPrimitives.ReadInt32LittleEndian(table[ControlTable.PresentPosition..]);
        if (Math.Abs(servo.Counts(limits.MaxTiltRad) - servo.Counts(limits.MinTiltRad)) < ControlTable.CountsPerTurn)
        {
            double fromMiddle = counts - servo.Counts((limits.MinTiltRad + limits.MaxTiltRad) / 2);
            servo = servo with { ZeroCounts = servo.ZeroCounts + (Math.Round(fromMiddle / ControlTable.CountsPerTurn) * ControlTable.CountsPerTurn) };
        }
        else if (table[ControlTable.TorqueEnable] == 0 && Math.Abs(servo.TiltRad(counts)) > SlackRad)
        {
            throw new DeviceException(
                settings.Name,
                $"servo {servo.Id} has been off, so its turn count is lost. Turn the arm to zero by hand, and switch the servo off and on.");
        }

        double tilt = servo.TiltRad(counts);
        if (tilt < limits.MinTiltRad - SlackRad || tilt > limits.MaxTiltRad + SlackRad)
        {
            throw new DeviceException(
                settings.Name,
                $"servo {servo.Id} puts its arm at {double.RadiansToDegrees(tilt):0} deg, outside the travel. "
                + "Turn the arm back, or correct zero.");
        }
    }

    /// <summary>Takes in a check's bytes, and returns what should stop a run.</summary>
    public DeviceFault? Check(ReadOnlySpan<byte> bytes)
    {
        const int first = ControlTable.TorqueEnable;
        bool torque = bytes[0] != 0;
        byte watchdog = bytes[ControlTable.BusWatchdog - first];
        (Checked, WatchdogTripped) = (true, watchdog == ControlTable.WatchdogTripped);

        // The watchdog is set on connecting, so a zero there marks a servo that has restarted since.
        Fault = HardwareError(bytes[ControlTable.HardwareError - first]) ?? (!torque && watchdog == 0 ? restarted : null);
        if (Fault is null && torque && watchdog == settings.WatchdogSteps)
        {
            Engaged = true;
            return null;
        }

        return Fault ?? (!Engaged ? null : WatchdogTripped ? timedOut : NotEngaged);
    }

    private DeviceFault? HardwareError(byte bits)
    {
        foreach ((int bit, DeviceFault fault) in hardwareErrors)
        {
            if ((bits & bit) != 0)
            {
                return fault;
            }
        }

        return null;
    }
}
