namespace HilBench.Devices.BenchBoard;

/// <summary>What a user is told when a board will not drive. They are made once, for a poll may not allocate.</summary>
internal static class BoardFaults
{
    public static readonly DeviceFault NotArmed = new(
        DeviceFaultKind.Other, "the board did not arm. Check the line from the host to the board.");

    public static readonly DeviceFault Restarted = new(DeviceFaultKind.Other, "the board restarted. Check its supply and its USB cable.");

    private static readonly DeviceFault EmergencyStop = new(DeviceFaultKind.EmergencyStop, "the e-stop is open. Release it, or close its loop.");
    private static readonly DeviceFault DeadThrustCell = DeadCell("thrust");
    private static readonly DeviceFault DeadTorqueCell = DeadCell("torque");

    private static readonly DeviceFault Timeout =
        new(DeviceFaultKind.LinkLost, "the board stopped itself: no command reached it in time. Check the cable and the host's load.");

    private static readonly DeviceFault OverCurrent =
        new(DeviceFaultKind.OverCurrent, "the board stopped itself: the current passed max_current. Look for a short or a blocked rotor.");

    private static readonly DeviceFault OverSpeed = TooFast("the speed");

    private static readonly DeviceFault StoppedByAnother =
        new(DeviceFaultKind.Other, "the board was stopped by another program. Close whatever else has its port.");

    private static readonly DeviceFault Hung =
        new(DeviceFaultKind.Other, "the board hung, and its watchdog restarted it. Check its supply, and keep its wires away from the motor's.");

    /// <summary>Why a board that was armed no longer is.</summary>
    public static DeviceFault OfStop(BoardStopCause cause) => cause switch
    {
        BoardStopCause.EmergencyStop => EmergencyStop,
        BoardStopCause.Timeout => Timeout,
        BoardStopCause.Current => OverCurrent,
        BoardStopCause.Speed => OverSpeed,
        BoardStopCause.Commanded => StoppedByAnother,
        BoardStopCause.Watchdog => Hung,
        _ => Restarted,
    };

    /// <summary>What is wrong just now. A cell that the rig file does not name may be absent.</summary>
    public static DeviceFault? OfStatus(BoardStatus status, BoardSettings settings) =>
        (status & BoardStatus.EmergencyStopOpen) != 0 ? EmergencyStop
        : (status & BoardStatus.ThrustCellDead) != 0 && settings.Thrust is not null ? DeadThrustCell
        : (status & BoardStatus.TorqueCellDead) != 0 && settings.Torque is not null ? DeadTorqueCell
        : null;

    public static DeviceFault TooFast(string speed) =>
        new(DeviceFaultKind.OverSpeed, $"the board stopped itself: {speed} passed max_speed. Check the propeller and the pole count.");

    private static DeviceFault DeadCell(string name) =>
        new(DeviceFaultKind.Other, $"the {name} cell's HX711 gives no samples. Check its wires, or remove {name}_scale from the rig file.");
}
