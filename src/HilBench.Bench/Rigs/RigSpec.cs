using HilBench.Allocation;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.Logs;

namespace HilBench.Bench.Rigs;

/// <summary>One <c>[[arms]]</c> section: a tilt servo, and an ESC with its motor and propeller.</summary>
/// <param name="Name">The unit's name, under which its history is kept.</param>
/// <param name="Poles">The motor's magnet count.</param>
/// <param name="AirframeArm">The arm that it stands for in a flight.</param>
internal sealed record ArmSpec(string Name, int Poles, int AirframeArm)
{
    public UnitDescription Description { get; init; } = UnitDescription.None;

    /// <summary>Kv, in rad/s per volt.</summary>
    public double? SpeedConstant { get; init; }

    public double? DiameterM { get; init; }

    public double? HoverSpeedRadPerS { get; init; }

    /// <summary>Which way the rotor turns, seen from the side that its thrust points to. No sensor can tell it.</summary>
    public Spin? Spin { get; init; }

    /// <summary>The thrust cell tilts with the arm. Otherwise it stands upright, along the thrust at zero tilt.</summary>
    public bool CellTurnsWithArm { get; init; }

    /// <summary>What rests on a cell that turns.</summary>
    public double UnitMassKg { get; init; }

    /// <summary>For the estimated angle of a servo that has no feedback.</summary>
    public double ServoGainPerS { get; init; }
}

/// <summary>A rig file, read and checked.</summary>
internal sealed record RigSpec(
    string FileName, string Text, string Name, SafetyLimits Limits, IReadOnlyList<ArmSpec> Arms, IReadOnlyList<DeviceSettings> Devices)
{
    public required GuardSettings Guards { get; init; }

    public long LoopPeriodMicros { get; init; }

    /// <summary>How long the throttle stays at zero after arming, while ESCs start.</summary>
    public double StartupS { get; init; }

    /// <summary>The rig file's constant. It serves CT and CP, and says nothing of today's weather.</summary>
    public double? AirDensityKgM3 { get; init; }

    /// <summary>The density that was given or measured for this run, which alone a check trusts.</summary>
    public double? TodaysAirKgM3 { get; init; }

    /// <summary>The file accepts that a motor may run on if the host dies.</summary>
    public bool AcceptsNoPowerCut { get; init; }

    /// <summary>The <c>[virtual]</c> section, which makes the rig virtual. Only the virtual rig reads it.</summary>
    public TomlSection? Virtual { get; init; }

    /// <summary>A device that would keep a motor turning after the host died, with nothing to cut its power.</summary>
    public DeviceSettings? Unguarded =>
        Devices.Any(device => device.CutsPowerWithoutHost) ? null : Devices.FirstOrDefault(device => device.RunsOnWithoutHost);

    /// <exception cref="InputException">A motor could run on after the host died, and the file does not accept that.</exception>
    public void RequirePowerCut()
    {
        if (Unguarded is { } device && !AcceptsNoPowerCut)
        {
            throw new InputException(
                FileName,
                $"{device.Name} keeps its last throttle if this program dies. Add a heartbeat device for a watchdog relay, "
                + "or accept that risk with accept_no_power_cut = true at the top of the file.");
        }
    }

    /// <summary>A unit's name, or the rig's for <see cref="SensorRole.WholeRig"/>.</summary>
    public string NameOf(int arm) => arm == SensorRole.WholeRig ? Name : Arms[arm].Name;

    public bool HasServo(int arm) => Devices.Any(device => device.Drives.Contains(new DriverRole(arm, Actuator.Servo)));

    /// <summary>The first device that measures a channel. Any later one only cross-checks it.</summary>
    public DeviceSettings? SourceOf(int arm, Channel channel) =>
        Devices.FirstOrDefault(device => device.Measures.Any(role => role.Arm == arm && role.Channel == channel));
}
