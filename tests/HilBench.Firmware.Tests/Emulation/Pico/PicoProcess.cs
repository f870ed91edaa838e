using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace HilBench.Firmware.Tests.Emulation.Pico;

/// <summary>Node, running the image. It takes a second to warm up, so tests pass it on. It ends when its input does, with the tests.</summary>
internal sealed class PicoProcess
{
    private const string Folder = "firmware-interface/tests/rp2040";

    private static readonly ConcurrentBag<PicoProcess> Idle = [];

    private readonly Process node;
    private readonly Task<string> complaint;

    private PicoProcess(string image)
    {
        node = Process.Start(new ProcessStartInfo("node", [Checkout.File($"{Folder}/main.js"), image])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        complaint = node.StandardError.ReadToEndAsync();
    }

    public static PicoProcess Borrow()
    {
        FirmwareBuild.Require("nodejs npm", "node");
        if (!Directory.Exists(Checkout.File($"{Folder}/node_modules/rp2040js")))
        {
            Assert.Ignore($"Needs the emulator rp2040js: npm ci --prefix {Folder}");
        }

        return Idle.TryTake(out PicoProcess idle) ? idle : new PicoProcess(FirmwareBuild.PicoImage);
    }

    public PicoNews Run(PicoOrder order)
    {
        node.StandardInput.WriteLine(JsonSerializer.Serialize(order, JsonSerializerOptions.Web));
        if (node.StandardOutput.ReadLine() is { } line)
        {
            return JsonSerializer.Deserialize<PicoNews>(line, JsonSerializerOptions.Web);
        }

        node.WaitForExit();
        throw new InvalidOperationException($"The emulator stopped:\n{complaint.Result}");
    }

    public void GiveBack()
    {
        if (!node.HasExited)
        {
            Idle.Add(this);
        }
    }
}
