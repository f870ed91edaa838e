using System.Globalization;
using HilBench.VirtualRig.Physics;

namespace HilBench.Testing;

/// <summary>The <c>[[devices]]</c> of a rig file, with sensors that are sized for the unit. Two of three send 50 Hz frames to the servo.</summary>
internal sealed class HobbyDevices(UnitTruth unit, HobbyHabits draw)
{
    private const string Servo = """
        servo_pulse = ["500 us", "2500 us"]
        servo_angle = ["-135 deg", "135 deg"]
        """;

    private readonly int servoHz = draw.IsEveryday() ? 50 : 300;
    private readonly int escHz = draw.IsRare() ? 50 : 400;

    private double RangeA => (2.4 * unit.EscCurrentLimitA) + 1;

    private string ThrustScale => Text($"thrust_scale = \"{3e-6 * unit.HoverThrustN} N\"");

    private string TorqueScale => Text($"torque_scale = \"{3.5e-6 * unit.HoverTorqueNm} N m\"");

    private string Cells => $"""
        [[devices]]
        type = "hx711"
        data_pin = 5
        clock_pin = 6
        {ThrustScale}
        cell_rate = "80 Hz"
        [[devices]]
        type = "hx711"
        data_pin = 23
        clock_pin = 24
        {TorqueScale}
        cell_rate = "80 Hz"
        """;

    private string Header => $"""
        [[devices]]
        type = "pwm"
        chip = 0
        [[devices.outputs]]
        channel = 0
        drives = "esc"
        esc_rate = "{escHz} Hz"
        [[devices]]
        type = "pca9685"
        address = 0x41
        rate = "{servoHz} Hz"
        [[devices.outputs]]
        channel = 0
        drives = "servo"
        {Servo}
        [[devices]]
        type = "tachometer"
        pin = 17
        tachometer_pulses = {(unit.SpeedConstant * unit.BatteryV > 2500 ? 2 : 7)}
        [[devices]]
        type = "e-stop"
        pin = 27
        [[devices]]
        type = "heartbeat"
        pin = 26
        """;

    // The INA236 is rated for 48 V, so twelve cells take a divider and a Hall sensor on two more inputs of the ADS1115.
    private string Supply => unit.BatteryV < 35
        ? Text($"""
            [[devices]]
            type = "ina236"
            address = 0x40
            shunt = "{0.08 / RangeA} ohm"
            """)
        : Text($"""
            [[devices.inputs]]
            pin = 1
            voltage_scale = "20 V"
            [[devices.inputs]]
            pin = 2
            current_scale = "{RangeA / 1.65} A"
            current_zero = "1.65 V"
            """);

    public string Of(DeviceSet set) => set switch
    {
        DeviceSet.BenchBoard => Text($"""
            [[devices]]
            type = "bench-board"
            port = "virtual"
            esc_rate = "{escHz} Hz"
            {Servo}
            servo_rate = "{servoHz} Hz"
            voltage_scale = "{0.32 * unit.BatteryV} V"
            current_scale = "{RangeA / 2.5} A"
            current_zero = "2.5 V"
            tilt_scale = "60 deg"
            tilt_zero = "2.5 V"
            {ThrustScale}
            {TorqueScale}
            cell_rate = "80 Hz"
            """),
        DeviceSet.VescDynamixel => $"""
            [[devices]]
            type = "vesc"
            port = "virtual-0"
            timeout = "200 ms"
            [[devices]]
            type = "dynamixel"
            port = "virtual-1"
            baud = 1000000
            [[devices.servos]]
            id = 1
            zero = "180 deg"
            {Cells}
            """,
        DeviceSet.RaspberryPi => Text($"""
            {Header}
            [[devices]]
            type = "ads1115"
            address = 0x48
            [[devices.inputs]]
            pin = 0
            tilt_scale = "100 deg"
            tilt_zero = "1.65 V"
            {Supply}
            {Cells}
            """),
        _ => $"""
            {Header}
            [[devices]]
            type = "kiss"
            port = "virtual"
            period = "30 ms"
            """,
    };

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
