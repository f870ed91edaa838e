using HilBench.Devices.Serial;
using HilBench.VirtualRig.Terminals;

namespace HilBench.Devices.Tests.Serial;

/// <summary>Both real links, on pseudo-terminals.</summary>
[Platform("Linux")]
[TestFixture(false)]
[TestFixture(true)]
public sealed class SerialLinkTests(bool portable)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    [Test]
    public void Every_byte_value_crosses_unchanged_both_ways([Values(115_200, 3_000_000)] int baud)
    {
        using var device = new PseudoTerminal();
        using ISerialLink host = Open(device.Path, baud);
        byte[] all = [.. Enumerable.Range(0, 256).Select(value => (byte)value)];

        host.Write(all);
        device.Write(all);

        Assert.That(host, portable ? Is.TypeOf<PortLink>() : Is.TypeOf<DirectLink>());
        Assert.That(Take(device, 256), Is.EqualTo(all));
        Assert.That(Take(host, 256), Is.EqualTo(all));
        Assert.That((host.Read(all), host.Failure), Is.EqualTo((0, (string)null)));
    }

    [Test]
    public void A_port_has_one_owner_under_any_name_until_it_is_closed([Values] bool secondIsPortable)
    {
        using var device = new PseudoTerminal();
        using var folder = new ScratchFolder();
        string alias = File.CreateSymbolicLink(folder.File("by-id"), device.Path).FullName;
        using var hardware = new SystemHardware();
        var second = new SerialSettings(alias, 115_200) { Portable = secondIsPortable };

        using (Open(device.Path))
        {
            Assert.That(
                () => hardware.OpenSerial(second), Throws.TypeOf<DeviceException>().With.Message.Contain("in use by another hilbench"));
        }

        using ISerialLink heir = hardware.OpenSerial(second);
        Assert.That(heir.Failure, Is.Null);
    }

    [Test]
    public void A_port_that_goes_away_is_reported_and_still_closes()
    {
        var device = new PseudoTerminal();
        ISerialLink host = Open(device.Path);

        device.Dispose();

        Assert.That(SpinWait.SpinUntil(() => Tick(host) is not null, Patience), Is.True);
        Assert.That(Task.Run(host.Dispose).Wait(Patience), Is.True);
    }

    [Test]
    public void A_device_that_reads_nothing_blocks_no_write_and_gets_only_whole_frames()
    {
        using var device = new PseudoTerminal();
        using ISerialLink host = Open(device.Path);
        byte[] frame = [.. Enumerable.Range(0, 97).Select(value => (byte)value)];

        bool returned = Task.Run(() => Enumerable.Range(0, 5000).ToList().ForEach(_ => host.Write(frame))).Wait(Patience);
        byte[] received = Take(device, portable ? 900 : 100_000, between: () => host.Write(frame));

        Assert.That(returned, Is.True);
        Assert.That(received.Where((value, at) => value != at % 97), Is.Empty);
    }

    [Test]
    public void A_line_that_was_stalled_for_longer_than_a_writes_timeout_carries_frames_again()
    {
        using var device = new PseudoTerminal();
        using ISerialLink host = Open(device.Path);
        byte[] buffer = new byte[1000];
        for (int frame = 0; frame < 500; frame++)
        {
            host.Write(buffer);
            Thread.Sleep(1);
        }

        bool Crosses()
        {
            host.Write([7]);
            return buffer.AsSpan(0, device.Read(buffer)).Contains((byte)7);
        }

        Assert.That((SpinWait.SpinUntil(Crosses, Patience), host.Failure), Is.EqualTo((true, (string)null)));
    }

    [Test]
    public void A_missing_port_and_a_plain_file_are_refused_with_the_mend()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("notes", "kept");

        Assert.That(() => Open(folder.File("ttyUSB9")), Throws.TypeOf<DeviceException>().With.Message.Contain("no such serial port. Plug"));
        Assert.That(() => Open(file), Throws.TypeOf<DeviceException>().With.Message.Match("Correct the port|Check the port"));
        Assert.That(File.ReadAllText(file), Is.EqualTo("kept"));
    }

    private static string Tick(ISerialLink link)
    {
        link.Write([1]);
        link.Read(new byte[8]);
        return link.Failure;
    }

    private static byte[] Take(ISerialLink link, int count, Action between = null)
    {
        (byte[] bytes, int filled) = (new byte[count], 0);
        for (long end = Environment.TickCount64 + (long)Patience.TotalMilliseconds; filled < count && Environment.TickCount64 < end; Thread.Yield())
        {
            filled += link.Read(bytes.AsSpan(filled));
            between?.Invoke();
        }

        Assert.That(filled, Is.EqualTo(count));
        return bytes;
    }

    private ISerialLink Open(string path, int baud = 115_200)
    {
        using var hardware = new SystemHardware();
        return hardware.OpenSerial(new SerialSettings(path, baud) { Portable = portable });
    }
}
