using System.Text.Json.Nodes;
using HilBench.Bench.Rigs;
using HilBench.Bench.Setup;
using HilBench.Devices;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.Lab;
using HilBench.VirtualRig;
using HilBench.VirtualRig.Terminals;

namespace HilBench.Cli.Tests.Setup;

public sealed class DoctorTests
{
    private const string Serial = "virtual-vesc-dynamixel";
    private const string Pi = "virtual-raspberry-pi";

    [Test]
    public void Every_shipped_rig_is_ready_and_says_that_it_is_virtual(
        [Values("virtual", Serial, Pi, "virtual-telemetry", "virtual-hexa", "virtual-sensors", "virtual-pico-board")] string name)
    {
        ToolResult result = Tool.Run("doctor", Checkout.File($"benches/rigs/{name}.toml"));

        Assert.That(result.ExitCode, Is.Zero, result.Output);
        Assert.That(result.Output, Does.Contain("This rig is virtual").And.Contain("Ready: 0 problem(s)"));
    }

    [Test]
    public void It_powers_no_esc_and_moves_no_servo()
    {
        RigSpec rig = VirtualBench.Rig(Pi);
        using VirtualHardware hardware = RigOpener.Virtual(rig, new());
        bool stirred = false;
        hardware.StartWorker(
            "watch", 1000, () => stirred |= hardware.World.Units[0] is { Motor.Powered: true } or { Servo.RateRadPerS: not 0 });

        Assert.That((Doctor.Examine(rig, hardware).IsReady, stirred), Is.EqualTo((true, false)));
    }

    [TestCase(Serial, "emergency-stop", 3, "kill switch")]
    [TestCase(Serial, "link-loss", 3, "no answer from servo 1")]
    [TestCase(Serial, "noisy-link", 1, "were damaged")]
    [TestCase(Serial, "frozen-telemetry", 1, "It never changes")]
    [TestCase(Serial, "short-circuit", 1, "Look for a short")]
    [TestCase("virtual", "dead-cell", 3, "no sample came from bench-board")]
    [TestCase(Pi, "under-voltage", 1, "below min_voltage")]
    [TestCase(Pi, "over-voltage", 1, "above max_voltage")]
    public void A_fault_is_a_problem_with_its_mend(string name, string fault, int exitCode, string text)
    {
        ToolResult result = Tool.Run("doctor", Checkout.File($"benches/rigs/{name}.toml"), "--fault", fault, "--json");

        Assert.That((result.ExitCode, (string)result.Json["verdict"]), Is.EqualTo((exitCode, "fail")));
        Assert.That(Problems(result.Json), Has.Some.Contain(text));
    }

    [TestCase(
        Serial, "baud = 1000000", "baud = 57600", "cannot hold 200 Hz. Raise baud, here and in the device, or lower loop_rate to 117 Hz")]
    [TestCase(Serial, "loop_rate = \"200 Hz\"", "loop_rate = \"1000 Hz\"", "cannot hold 1000 Hz")]
    [TestCase(Serial, "timeout = \"200 ms\"", "timeout = \"0 s\"", "keeps its last throttle")]
    [TestCase(Pi, "2.3e-5 N", "1e-9 N", "saturated")]
    public void A_file_that_cannot_work_is_refused(string name, string old, string edited, string text)
    {
        RigSpec rig = VirtualBench.Rig(name, (old, edited));
        using VirtualHardware hardware = RigOpener.Virtual(rig, new());

        Assert.That(Problems(Doctor.Examine(rig, hardware).ToJson()), Has.Some.Contain(text));
    }

    [TestCase("max_speed = \"9800 rpm\"", "max_speed = \"5000 rpm\"", "max_speed (5000 rpm) is not above hover_speed (5800 rpm)")]
    [TestCase("\"12 in\"", "\"10 m\"", "a diameter of 10 m is no propeller")]
    [TestCase("\"12 in\"", "\"12 mm\"", "a diameter of 0.012 m is no propeller")]
    [TestCase("\"12 in\"", "\"1.2 m\"", "supersonic at hover_speed")]
    public void A_figure_that_can_hardly_be_meant_is_questioned(string old, string edited, string text)
    {
        RigSpec rig = VirtualBench.Rig("virtual", (old, edited));
        using VirtualHardware hardware = RigOpener.Virtual(rig, new());

        Assert.That(Doctor.Examine(rig, hardware).Findings.Single(finding => finding.Health == Health.Warning).Text, Does.Contain(text));
    }

    [Test]
    public void It_leaves_a_servos_eeprom_to_the_first_run_and_says_so()
    {
        RigSpec rig = VirtualBench.Rig(Serial);
        using VirtualHardware hardware = RigOpener.Virtual(rig, new());
        bool IsStillAsFromTheFactory() => Doctor.Examine(rig, hardware).Findings.Any(each => each.Text.Contains("EEPROM", StringComparison.Ordinal));

        Assert.That((IsStillAsFromTheFactory(), IsStillAsFromTheFactory()), Is.EqualTo((true, true)));
        Bench.Loop.TestBench.Connect(rig, hardware).Dispose();
        Assert.That(IsStillAsFromTheFactory(), Is.False);
    }

    [Test]
    public void The_debug_connector_of_a_raspberry_pi_5_is_named()
    {
        RigSpec rig = VirtualBench.Rig("virtual-telemetry");
        using VirtualHardware hardware = RigOpener.Virtual(rig, new());

        Checkup checkup = Doctor.Examine(rig, hardware, path => new PortInfo(path == "/dev/serial0" ? "/dev/ttyAMA10" : path, null, null));

        Assert.That(checkup.Findings.Select(finding => finding.Text), Has.One.Contain("use /dev/ttyAMA0"));
    }

    [Test]
    public void A_cell_slower_than_the_file_says_is_found()
    {
        using VirtualHardware hardware = RigOpener.Virtual(VirtualBench.Rig(Pi, ("cell_rate = \"80 Hz\"", "cell_rate = \"10 Hz\"")), new());

        Assert.That(
            Problems(Doctor.Examine(VirtualBench.Rig(Pi), hardware).ToJson()),
            Has.Exactly(2).Contain("10 samples a second came, where the rig file needs 80. Set cell_rate"));
    }

    [Test]
    public void An_adapter_that_holds_replies_for_16_ms_cannot_hold_the_rate_and_its_setting_is_named()
    {
        RigSpec rig = VirtualBench.Rig("virtual-hexa");
        using var hardware = new SlowAdapters(RigOpener.Virtual(rig, new()));

        Checkup checkup = Doctor.Examine(rig, hardware, port => new PortInfo(port, null, 16));

        Assert.That(Problems(checkup.ToJson()), Has.Exactly(6).Match(
            @"^\d\d samples a second came, where the rig file needs 200\..*echo 1 \| sudo tee /sys/bus/usb-serial/devices/ttyUSB3/latency_timer"));
    }

    [Test]
    [Platform("Linux")]
    public void A_port_is_described_by_its_stable_name_and_its_latency_timer()
    {
        using var root = new ScratchFolder();
        Array.ForEach(["dev/serial/by-id", "sys/bus/usb-serial/devices/ttyUSB4"], folder => Directory.CreateDirectory(root.File(folder)));
        string port = root.Write("dev/ttyUSB4", "");
        string stable = File.CreateSymbolicLink(root.File("dev/serial/by-id/usb-FTDI"), "../../ttyUSB4").FullName;
        root.Write("sys/bus/usb-serial/devices/ttyUSB4/latency_timer", "16\n");

        Assert.That(new[] { PortInfo.Of(port, root.Path), PortInfo.Of(stable, root.Path) }, Has.All.EqualTo(new PortInfo(port, stable, 16)));
    }

    [Test]
    [Platform("Linux")]
    public void A_port_in_use_and_missing_ports_are_all_named_in_one_look()
    {
        using var folder = new ScratchFolder();
        using var terminal = new PseudoTerminal();
        using DirectLink owner = DirectLink.Open(new SerialSettings(terminal.Path, 115_200));
        string[] ports = [terminal.Path, folder.File("a"), folder.File("b"), folder.File("c")];

        ToolResult result = Tool.Run(
            ["doctor", Checkout.File("benches/rigs/virtual-hexa.toml"), "--json", .. ports.SelectMany(port => new[] { "--port", port })]);

        Assert.That(result.ExitCode, Is.EqualTo(3));
        Assert.That(Problems(result.Json), Has.One.Contain("in use by another hilbench").And.Exactly(3).Contain("no such serial port"));
    }

    [Test]
    public void Without_a_rig_it_lists_the_ports_and_a_bad_file_is_bad_input()
    {
        using var folder = new ScratchFolder();

        Assert.That(Tool.Run("doctor", "--json").Json["ports"], Is.TypeOf<JsonArray>());
        Assert.That(Tool.Run("doctor", folder.Write("rig.toml", "loop_rat = 1")).ExitCode, Is.EqualTo(2));
    }

    private static string[] Problems(JsonNode checkup) =>
        [.. checkup["findings"].AsArray().Where(finding => (string)finding["status"] == "problem").Select(finding => (string)finding["text"])];

    /// <summary>Hands over what has arrived only every 16 ms, as an FTDI adapter does by default.</summary>
    private sealed class SlowAdapters(IHardware inner) : IHardware
    {
        public IClock Clock => inner.Clock;

        public bool IsVirtual => true;

        public ISerialLink OpenSerial(SerialSettings settings) => new Adapter(inner.OpenSerial(settings), inner);

        public IDisposable StartWorker(string name, long periodMicros, Action work) => inner.StartWorker(name, periodMicros, work);

        public void Dispose() => inner.Dispose();

        private sealed class Adapter : ISerialLink
        {
            private readonly ByteQueue released = new(4096);
            private readonly ISerialLink line;
            private readonly IDisposable timer;

            public Adapter(ISerialLink line, IHardware hardware)
            {
                byte[] held = new byte[4096];
                (this.line, timer) = (line, hardware.StartWorker("timer", 16_000, () => released.TryWrite(held.AsSpan(0, line.Read(held)))));
            }

            public string Failure => null;

            public int Read(Span<byte> buffer) => released.Read(buffer);

            public void Write(ReadOnlySpan<byte> frame) => line.Write(frame);

            public void Dispose() => timer.Dispose();
        }
    }
}
