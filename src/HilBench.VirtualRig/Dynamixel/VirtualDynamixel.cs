using System.Buffers.Binary;
using HilBench.Devices.Dynamixel;
using HilBench.Devices.Timing;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.Dynamixel;

/// <summary>The control table of an XM430-W350 as it leaves the factory, on one virtual arm.</summary>
internal sealed class VirtualDynamixel
{
    public const int AccessError = 7;

    private const int RangeError = 4;
    private const byte PositionMode = 3;
    private const byte Overload = 1 << 5;
    private const long OverloadMicros = 3_000_000;

    private readonly DynamixelServo wiring;
    private readonly VirtualWorld world;
    private readonly VirtualUnit unit;
    private readonly SupplyWatch supply;
    private readonly byte[] table = new byte[ControlTable.End];
    private int forgottenCounts;
    private long strainedMicros;

    public VirtualDynamixel(DynamixelServo wiring, VirtualWorld world)
    {
        (this.wiring, this.world, unit) = (wiring, world, world.Units[wiring.Arm]);
        supply = new SupplyWatch(300_000, unit);
        BinaryPrimitives.WriteUInt16LittleEndian(table, 1020);
        (table[ControlTable.Firmware], table[ControlTable.ReturnDelay], table[ControlTable.OperatingMode]) =
            (ControlTable.VirtualFirmware, 250, PositionMode);
        PowerUp();
    }

    public int Id => wiring.Id;

    public long FedAt { get; set; }

    public bool IsAwake => supply.IsAwake(world.NowMicros);

    public bool HasHardwareError => table[ControlTable.HardwareError] != 0;

    private bool TorqueOn => table[ControlTable.TorqueEnable] != 0;

    public ReadOnlySpan<byte> Table()
    {
        int position = wiring.Counts(unit.Sensors.Read(Channel.Tilt)) - forgottenCounts;
        BinaryPrimitives.WriteInt32LittleEndian(table.AsSpan(ControlTable.PresentPosition), position);
        table[ControlTable.PresentTemperature] = (byte)Math.Clamp(unit.Heat.ServoK - Channels.ZeroCelsiusK, 0, byte.MaxValue);
        return table;
    }

    /// <summary>Returns the error number, or zero.</summary>
    public int Write(int address, ReadOnlySpan<byte> data)
    {
        if (address <= ControlTable.Firmware || address + data.Length > ControlTable.GoalPosition + 4
            || (address < ControlTable.TorqueEnable && TorqueOn))
        {
            return AccessError;
        }

        bool tripped = table[ControlTable.BusWatchdog] == ControlTable.WatchdogTripped;
        if (address == ControlTable.GoalPosition && data.Length == 4)
        {
            int goal = BinaryPrimitives.ReadInt32LittleEndian(data);
            bool extended = table[ControlTable.OperatingMode] == ControlTable.ExtendedPositionMode;
            if (tripped || goal < (extended ? -ControlTable.MaxGoal : 0)
                || goal > (extended ? ControlTable.MaxGoal : ControlTable.CountsPerTurn - 1))
            {
                return RangeError;
            }

            unit.Servo.GoalRad = TorqueOn ? wiring.TiltRad(goal + forgottenCounts) : unit.Servo.GoalRad;
        }
        else if (address == ControlTable.BusWatchdog && tripped && data is not [0])
        {
            return RangeError;
        }

        data.CopyTo(table.AsSpan(address));
        return 0;
    }

    public void Step(long nowMicros)
    {
        if (supply.JustDipped(nowMicros))
        {
            PowerUp();
        }

        byte watchdog = table[ControlTable.BusWatchdog];
        if (TorqueOn && watchdog is > 0 and < ControlTable.WatchdogTripped
            && Micros.ToSeconds(nowMicros - FedAt) > watchdog * ControlTable.WatchdogStepS)
        {
            (table[ControlTable.BusWatchdog], unit.Servo.GoalRad) = (ControlTable.WatchdogTripped, unit.Servo.AngleRad);
        }

        bool strained = TorqueOn && unit.Servo.Jammed && Math.Abs(unit.Servo.GoalRad - unit.Servo.AngleRad) > 0.1;
        strainedMicros = strained ? strainedMicros + VirtualUnit.StepMicros : 0;
        table[ControlTable.HardwareError] |= strainedMicros > OverloadMicros ? Overload : (byte)0;
        if (HasHardwareError || !TorqueOn)
        {
            (table[ControlTable.TorqueEnable], unit.Servo.GoalRad) = (0, unit.Servo.AngleRad);
        }
    }

    private void PowerUp()
    {
        table.AsSpan(ControlTable.TorqueEnable).Clear();
        table[ControlTable.StatusReturnLevel] = ControlTable.AnswerEverything;
        forgottenCounts = wiring.Counts(unit.Servo.AngleRad) & -ControlTable.CountsPerTurn;
    }
}
