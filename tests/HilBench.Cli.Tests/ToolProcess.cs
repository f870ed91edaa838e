using System.Collections.Concurrent;
using System.Diagnostics;

namespace HilBench.Cli.Tests;

/// <summary>The built tool as a process of its own, for what only real processes and signals can show.</summary>
internal sealed class ToolProcess : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(120);

    private readonly Process process;
    private readonly BlockingCollection<string> lines = [];
    private readonly ConcurrentQueue<string> all = new();

    public ToolProcess(params string[] args)
    {
        // A test runner that was started in the background ignores SIGINT, and so would its children.
        process = Process.Start(new ProcessStartInfo("env", ["--default-signal=INT", "dotnet", Path.Combine(AppContext.BaseDirectory, "hilbench.dll"), .. args])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>Both streams so far.</summary>
    public string Text => string.Join('\n', all);

    /// <summary>The next line, of either stream, that holds <paramref name="part"/>.</summary>
    public string WaitFor(string part)
    {
        while (lines.TryTake(out string line, Timeout))
        {
            if (line.Contains(part, StringComparison.Ordinal))
            {
                return line;
            }
        }

        throw new TimeoutException($"No line held \"{part}\". The tool said:\n{Text}");
    }

    public int WaitForExit()
    {
        Assert.That(process.WaitForExit(Timeout), Is.True, $"The tool hangs. It said:\n{Text}");
        process.WaitForExit();
        return process.ExitCode;
    }

    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {process.Id}"]);
        kill.WaitForExit();
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        lines.Dispose();
    }

    private void Keep(object sender, DataReceivedEventArgs received)
    {
        if (received.Data is { } line)
        {
            all.Enqueue(line);
            lines.Add(line);
        }
    }
}
