namespace HilBench.Devices.Vesc;

/// <summary>Everything that one VESC can report, worded beforehand so that a tick allocates nothing.</summary>
internal sealed class VescFaults(int arm)
{
    private const int KnownCodes = 34;

    private readonly DeviceFault[] byCode = [.. Enumerable.Range(0, KnownCodes + 1).Select(code => Describe(arm, code))];

    public DeviceFault KillSwitch { get; } =
        new(DeviceFaultKind.EmergencyStop, $"the kill switch of arm {arm}'s VESC is active. Release the e-stop, or close its loop.");

    public DeviceFault TimedOut { get; } =
        new(DeviceFaultKind.LinkLost, $"arm {arm}'s VESC stopped itself: no command reached it in time. Check the cable and the host's load.");

    /// <summary>Null for code 0.</summary>
    public DeviceFault? Of(int code) => code == 0 ? null : byCode[Math.Min(code, KnownCodes)];

    private static DeviceFault Describe(int arm, int code)
    {
        const string look = "Run faults in VESC Tool's terminal for the details.";
        (DeviceFaultKind kind, string cause, string mend) = code switch
        {
            1 => (DeviceFaultKind.OverVoltage, "over-voltage", "Use a supply that can absorb braking current, or set min_fall_time."),
            2 => (DeviceFaultKind.UnderVoltage, "under-voltage", "Charge the battery, or check the supply's current limit."),
            3 or 7 or 8 => (DeviceFaultKind.Other, "a gate driver fault", look),
            4 => (DeviceFaultKind.OverCurrent, "over-current", "Look for a short or a blocked rotor."),
            5 => (DeviceFaultKind.Other, "hot transistors", "Let it cool."),
            6 => (DeviceFaultKind.Other, "a hot motor", "Let it cool."),
            9 or 10 => (DeviceFaultKind.Other, "a restart of its processor", "Check its supply."),
            (>= 11 and <= 13) or (>= 20 and <= 22) or 25 or 26 or 28 or 30 =>
                (DeviceFaultKind.Other, "a rotor sensor fault", "Check the sensor."),
            14 or 23 or 24 => (DeviceFaultKind.Other, "corrupt settings", "Write them again with VESC Tool."),
            >= 15 and <= 18 => (DeviceFaultKind.Other, "offset or unbalanced phase currents", "Check the motor's leads."),
            31 or 33 => (DeviceFaultKind.OverSpeed, "over-speed", "Check the propeller."),
            _ => (DeviceFaultKind.Other, "a fault", look),
        };
        return new DeviceFault(kind, $"arm {arm}'s VESC reports {cause} (code {code}{(code == KnownCodes ? " or above" : "")}). {mend}");
    }
}
