namespace HilBench.Devices;

/// <summary>What one arm is told to do.</summary>
/// <param name="Throttle">0 (off, coasting) to 1.</param>
/// <param name="TiltRad">Already within the rig's travel.</param>
internal readonly record struct ArmCommand(double Throttle, double TiltRad);

internal enum DeviceFaultKind
{
    EmergencyStop,
    LinkLost,
    OverCurrent,
    OverSpeed,
    OverVoltage,
    UnderVoltage,
    Other,
}

/// <summary>Why a device will not drive. The message gives the cause and the mend, and leaves out the device's name.</summary>
internal sealed record DeviceFault(DeviceFaultKind Kind, string Message);

/// <summary>
/// An open device. Each tick the bench calls <see cref="Poll"/>, and then either <see cref="Drive"/> or <see cref="Stop"/>.
/// None of these may block, allocate or throw. Nothing but <see cref="Drive"/> may feed the device's own timeout.
/// A missing sample is left out, never sent as zero, and one whose time is unknown is published with none.
/// </summary>
internal interface IDevice : IDisposable
{
    /// <summary>Its model and firmware, as it reported them.</summary>
    string Identity { get; }

    /// <summary>What could not be checked on connecting, and the mend.</summary>
    string? Caveat => null;

    /// <summary>It is waiting for a part that takes seconds to start, such as a DShot ESC.</summary>
    bool IsStarting => false;

    /// <summary>It said that it is a virtual device.</summary>
    bool IsVirtual { get; }

    /// <summary>A fault that arose while armed stays until <see cref="ClearFault"/>, even if the device recovers.</summary>
    DeviceFault? Fault { get; }

    LinkHealth Link { get; }

    /// <summary>Publishes what has arrived since the last tick.</summary>
    void Poll(long nowMicros);

    /// <summary>Begins arming; <see cref="Drive"/> follows each tick, with zero throttle for the rig's start-up time.</summary>
    void Arm(long nowMicros);

    /// <param name="nowMicros">The tick's time.</param>
    /// <param name="commands">One for each arm of the rig.</param>
    void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands);

    /// <summary>Commands the motor off. It is called on every tick that is not armed, and telemetry must keep coming.</summary>
    void Stop(long nowMicros);

    void ClearFault();
}
