using System.Diagnostics;
using System.Text.Json;

namespace HilBench.Benchmarks.Allocation;

/// <summary><c>hilbench allocate</c>, driven through its JSON lines as a user's simulator would.</summary>
internal sealed class AllocateProcess(string tool, string airframe, string method) : IDisposable
{
    private readonly Process process = Process.Start(
        new ProcessStartInfo(tool, ["allocate", airframe, "--method", method]) { RedirectStandardInput = true, RedirectStandardOutput = true });

    public void Step(double[] wrench, double[] tilt, double[] speed, double[] tiltCommand, double[] speedCommand)
    {
        process.StandardInput.WriteLine(JsonSerializer.Serialize(new { wrench, tilt_rad = tilt, speed_rad_s = speed }));
        string line = process.StandardOutput.ReadLine() ?? throw new InvalidOperationException($"{tool} ended without an answer.");
        using JsonDocument answer = JsonDocument.Parse(line);
        answer.RootElement.GetProperty("tilt_command_rad").Deserialize<double[]>().CopyTo(tiltCommand, 0);
        answer.RootElement.GetProperty("speed_command_rad_s").Deserialize<double[]>().CopyTo(speedCommand, 0);
    }

    public void Dispose()
    {
        process.StandardInput.Close();
        process.WaitForExit();
        process.Dispose();
    }
}
