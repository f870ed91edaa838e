using System.Text;
using HilBench.Devices.BenchBoard;
using HilBench.Firmware.Tests.Emulation.Pico;

namespace HilBench.Firmware.Tests.Pico;

/// <summary>The USB device, by chapter 9 of USB 2.0 and the class for serial ports. The emulated host checks each packet besides.</summary>
[Category("Pico")]
public sealed class UsbTests
{
    private const int DataIn = 0x82;
    private const int DataOut = 0x02;

    [Test]
    public void It_enumerates_as_a_serial_port()
    {
        using var board = new ProbedPico();
        EmulatedPico chip = board.Chip;
        byte[] Descriptor(int type, int index, int length) => chip.Ask(new UsbRequest(0x80, 6, (type << 8) | index, 0, length));

        chip.Ask(new UsbRequest { ResetsBus = true });
        byte[] device = Descriptor(1, 0, 64);
        chip.Ask(new UsbRequest { ResetsBus = true });
        chip.Ask(new UsbRequest(0, 5, 77));
        byte[] qualifier = Descriptor(6, 0, 10), head = Descriptor(2, 0, 9), configuration = Descriptor(2, 0, 255);

        Assert.That((device.Length, device[0], device[4], device[5], device[7], device[17]), Is.EqualTo((18, 18, 2, 2, 64, 1)));
        Assert.That(qualifier, Is.Null, "a full-speed device must stall this");
        Assert.That((head.Length, head[2], head[4]), Is.EqualTo((9, configuration.Length, 2)));
        Assert.That(Descriptor(2, 0, 64), Is.EqualTo(configuration[..64]));
        Assert.That(Parts(configuration, type: 4).Select(part => (part[2], part[4], part[5], part[6])), Is.EqualTo([(0, 1, 2, 2), (1, 2, 10, 0)]));
        Assert.That(Parts(configuration, type: 5).Select(part => (part[2], part[3])), Is.EqualTo([(0x81, 3), (DataOut, 2), (DataIn, 2)]));
        Assert.That(Descriptor(3, 0, 255), Is.EqualTo(new byte[] { 4, 3, 0x09, 0x04 }));
        Assert.That(Encoding.Unicode.GetString(Descriptor(3, device[15], 255)[2..]), Is.EqualTo("Pico bench board"));
        Assert.That(Descriptor(3, 0xEE, 255), Is.Null);
        Assert.That(chip.Ask(new UsbRequest(0, 9, 2)), Is.Null);
        Assert.That(chip.Ask(new UsbRequest(0, 9, 1)), Is.Empty);
        Assert.That(chip.Ask(new UsbRequest(0x80, 8, Length: 1)).Single(), Is.EqualTo(1));

        board.Wait(5000);
        Assert.That((chip.Usb.Telemetry.Count > 3, chip.Usb.Missed), Is.EqualTo((true, 0)));
    }

    [Test]
    public void The_baud_rate_and_DTR_are_taken_and_change_nothing()
    {
        using var board = new ProbedPico(overUsb: true);
        byte[] coding = [0xB0, 0x04, 0, 0, 0, 0, 8];
        board.Arm();

        Assert.That(board.Chip.Ask(new UsbRequest(0x21, 0x20, Length: 7) { Data = coding }), Is.Empty);
        Assert.That(board.Chip.Ask(new UsbRequest(0xA1, 0x21, Length: 7)), Is.EqualTo(coding));
        Assert.That(board.Chip.Ask(new UsbRequest(0x21, 0x22, 3)), Is.Empty);
        Assert.That(board.Chip.Ask(new UsbRequest(0x21, 0x22, 0)), Is.Empty);

        board.Drive(ProbedPico.Running, 5000);
        Assert.That((board.SaysArmed, board.Latest.Acknowledged, board.Link.Missed), Is.EqualTo((true, board.Sequence, 0)));
    }

    [Test]
    public void A_halt_a_new_configuration_and_a_reset_each_start_the_data_toggles_afresh()
    {
        using var board = new ProbedPico(overUsb: true);
        void Halt(int endpoint)
        {
            board.Chip.Ask(new UsbRequest(2, 3, 0, endpoint));
            Assert.That(board.Chip.Ask(new UsbRequest(0x82, 0, 0, endpoint, 2))[0], Is.EqualTo(1));
            board.Chip.Ask(new UsbRequest(2, 1, 0, endpoint));
        }

        Action[] restarts = [() => Halt(DataIn), () => Halt(DataOut), () => board.Chip.Ask(new UsbRequest(0, 9, 1)), board.Chip.PlugUsb];
        foreach (Action restart in restarts.Concat(restarts).Concat(restarts))
        {
            restart();
            board.Send(FrameType.Hello);
            board.Wait(3000);
            Assert.That(board.Latest.Acknowledged, Is.EqualTo(board.Sequence));
        }
    }

    [Test]
    public void A_host_that_pauses_loses_nothing()
    {
        using var board = new ProbedPico(overUsb: true);

        board.Inputs.UsbIsRead = false;
        board.Wait(20_000);
        board.Inputs.UsbIsRead = true;
        board.Wait(10_000);

        Assert.That(board.Link.Missed, Is.Zero);
        Assert.That(board.Latest.TimeMicros, Is.EqualTo(board.Chip.Uart.Telemetry[^1].TimeMicros).Within(1000));
    }

    [Test]
    public void A_host_that_stops_reading_stalls_nothing_and_later_gets_no_old_readings()
    {
        using var board = new ProbedPico(overUsb: true);
        board.Arm();
        board.Drive(ProbedPico.Running, 1000);

        board.Inputs.UsbIsRead = false;
        board.Wait(150_000);
        (int read, PicoLink uart) = (board.Link.Telemetry.Count, board.Chip.Uart);
        uint reopened = uart.Telemetry[^1].TimeMicros;
        board.Inputs.UsbIsRead = true;
        board.Wait(5000);

        // The one packet that the controller already had may end a frame.
        Assert.That(board.Link.Telemetry.Skip(read + 1).Select(frame => frame.TimeMicros), Is.Not.Empty.And.All.GreaterThan(reopened));
        Assert.That((board.Chip.News.Resets, uart.Missed, board.Latest.StopCause), Is.EqualTo((0, 0, BoardStopCause.Timeout)));
    }

    private static IEnumerable<byte[]> Parts(byte[] configuration, int type)
    {
        for (int at = 0; at < configuration.Length; at += configuration[at])
        {
            if (configuration[at + 1] == type)
            {
                yield return configuration[at..(at + configuration[at])];
            }
        }
    }
}
