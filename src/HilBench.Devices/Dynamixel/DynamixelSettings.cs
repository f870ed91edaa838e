using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.Dynamixel;

/// <summary>One servo, and how its shaft's position maps to its arm's tilt.</summary>
/// <param name="Arm">Its index in the rig.</param>
/// <param name="Id">On the bus.</param>
/// <param name="ZeroCounts">The position at zero tilt.</param>
/// <param name="CountsPerRad">Negative where the servo turns against the arm.</param>
internal sealed record DynamixelServo(int Arm, byte Id, double ZeroCounts, double CountsPerRad)
{
    public double TiltRad(double counts) => (counts - ZeroCounts) / CountsPerRad;

    public int Counts(double tiltRad) => (int)Math.Round(ZeroCounts + (tiltRad * CountsPerRad));
}

/// <summary>A bus of Dynamixel X servos.</summary>
internal sealed record DynamixelSettings(SerialSettings Serial, IReadOnlyList<DynamixelServo> Servos, byte WatchdogSteps, RigContext Rig)
    : SerialDeviceSettings(Serial)
{
    /// <summary>The servos take turns to be checked, one this often.</summary>
    public const long CheckPeriodMicros = 40_000;

    public bool MayWriteEeprom { get; private init; } = true;

    public override string Name => $"dynamixel on {Serial.Port}";

    public override IEnumerable<DriverRole> Drives => Servos.Select(servo => new DriverRole(servo.Arm, Actuator.Servo));

    public override IEnumerable<SensorRole> Measures =>
    [
        .. Servos.Select(servo => new SensorRole(servo.Arm, Channel.Tilt, Rig.WholeTicks(WireMicros))),
        .. Servos.Select(servo => new SensorRole(servo.Arm, Channel.ServoTemperature, Servos.Count * SlowestCheckMicros)),
    ];

    // A sync write of 5 bytes a servo, a sync read of 1, and each servo's reply of 5, all on the one wire.
    public override long WireMicros =>
        Serial.WireMicros((2 * (DynamixelFrames.OverheadBytes + 4)) + (Servos.Count * (5 + 1 + DynamixelFrames.OverheadBytes + 5)));

    // A check that is due waits for the cycle under way, and has its own long reply.
    private long SlowestCheckMicros => CheckPeriodMicros + Rig.WholeTicks(WireMicros + Serial.WireMicros(ServoState.CheckBytes));

    public static DynamixelSettings Read(TomlSection section, RigContext rig)
    {
        section.Allow([.. SerialSettings.Keys, "watchdog", "servos"]);
        SerialSettings serial = SerialSettings.Read(section, 57_600);
        double watchdogS = section["watchdog"]?.Quantity(Dimension.Time, "60 ms", "2.5 s") ?? 0.2;
        DynamixelServo[] servos = [.. RigContext.Parts(section, "servos").Select(part => ReadServo(part, rig, serial))];
        return new DynamixelSettings(serial, servos, (byte)Math.Round(watchdogS / ControlTable.WatchdogStepS), rig);
    }

    public override DeviceSettings ForListening() => this with { MayWriteEeprom = false };

    protected override IDevice Open(ISerialLink link, IClock clock, IReadingSink readings) =>
        DynamixelDevice.Connect(this, link, clock, readings);

    private static DynamixelServo ReadServo(TomlSection part, RigContext rig, SerialSettings serial)
    {
        const double countsPerRad = ControlTable.CountsPerTurn / (2 * Math.PI);
        part.Allow("arm", "id", "zero", "reverse", "gear_ratio");
        var servo = new DynamixelServo(
            rig.ReadArm(part),
            (byte)rig.Claim(part.Require("id", "1"), 0, 252, $"servo ID on {serial.Port}"),
            (part["zero"]?.Quantity(Dimension.Angle, "0 deg", "360 deg") ?? Math.PI) * countsPerRad,
            (part["gear_ratio"]?.Number(0.1, 100) ?? 1) * (part["reverse"]?.Flag() == true ? -1 : 1) * countsPerRad);
        return Math.Max(Math.Abs(servo.Counts(rig.Limits.MinTiltRad)), Math.Abs(servo.Counts(rig.Limits.MaxTiltRad))) <= ControlTable.MaxGoal
            ? servo
            : throw part.Error("min_tilt or max_tilt lies more than 255 turns of the servo away. Narrow them, or correct gear_ratio.");
    }
}
