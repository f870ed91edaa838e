using System.Diagnostics;
using HilBench.Devices;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.VirtualRig.Terminals;
using MathNet.Numerics.Statistics;

namespace HilBench.Benchmarks.Links;

/// <summary>
/// Echoes 64 bytes over a pseudo-terminal through each link in turn. One thread plays both ends and yields while it waits,
/// so the figure is the link's own delay: there is no wire and no USB adapter in it.
/// </summary>
internal sealed class LinkRoundTrip() : Measurement("links", "The round trip of the direct Linux link against that of System.IO.Ports.")
{
    private const int Echoes = 2000;
    private const int FrameBytes = 64;
    private const int PatienceMs = 5000;
    private const long PauseMicros = 2000;

    public override void Run(string[] args)
    {
        using var hardware = new SystemHardware();
        using PseudoTerminal directEnd = new(), portableEnd = new();
        using ISerialLink direct = hardware.OpenSerial(new SerialSettings(directEnd.Path, 1_000_000));
        using ISerialLink portable = hardware.OpenSerial(new SerialSettings(portableEnd.Path, 1_000_000) { Portable = true });
        (string Name, ISerialLink Host, ISerialLink Device, List<double> Ms)[] links =
            [("direct", direct, directEnd, []), ("portable", portable, portableEnd, [])];
        for (int echo = -100; echo < Echoes; echo++)
        {
            foreach ((_, ISerialLink host, ISerialLink device, List<double> ms) in links)
            {
                double took = Echo(host, device, hardware.Clock);
                ms.AddRange(echo < 0 ? [] : [took]);
            }
        }

        foreach ((string name, _, _, List<double> ms) in links)
        {
            Console.WriteLine($"{name,-9} median {ms.Median():F3} ms, 99th percentile {ms.Percentile(99):F3} ms");
        }

        Console.WriteLine($"The portable link takes {links[1].Ms.Median() / links[0].Ms.Median():F1} times as long at the median.");
    }

    private static double Echo(ISerialLink host, ISerialLink device, IClock clock)
    {
        clock.SleepUntil(clock.NowMicros + PauseMicros);
        Span<byte> frame = stackalloc byte[FrameBytes];
        long began = Stopwatch.GetTimestamp();
        Cross(host, device, frame);
        Cross(device, host, frame);
        return Stopwatch.GetElapsedTime(began).TotalMilliseconds;
    }

    private static void Cross(ISerialLink from, ISerialLink to, Span<byte> frame)
    {
        from.Write(frame);
        long giveUpAt = Environment.TickCount64 + PatienceMs;
        for (int arrived = 0; (arrived += to.Read(frame[arrived..])) < frame.Length; Thread.Yield())
        {
            if (Environment.TickCount64 > giveUpAt)
            {
                throw new IOException(
                    $"{arrived} bytes came from {from.GetType().Name} to {to.GetType().Name}: {from.Failure ?? to.Failure ?? "the rest were lost"}.");
            }
        }
    }
}
