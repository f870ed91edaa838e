using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace HilBench.Flight.Programs;

/// <summary>
/// A user's program behind pipes, which does not outlive its flight. On Linux, util-linux's <c>setsid</c> gives it a process group, so that
/// its own children end with it even after it has crashed, and <c>setpriv</c> has the kernel end it if this process is killed.
/// </summary>
/// <remarks>The kernel counts the thread that started it as its parent, so that thread must live until this is disposed.</remarks>
internal sealed class ChildProcess : IDisposable
{
    private const int MaxErrorLineLength = 300;
    private const int KillSignal = 9;

    // How long it may take to save its own logs and leave, once its input has closed.
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    private static readonly string[] Wrapper =
        OperatingSystem.IsLinux() && ProgramCommand.OnPath("setpriv") is { } setpriv && ProgramCommand.OnPath("setsid") is { } setsid
            ? [setpriv, "--pdeathsig", "KILL", setsid]
            : [];

    private readonly Lock gate = new();
    private readonly Process process;
    private readonly Thread errorReader;
    private readonly PosixSignalRegistration[] signals;
    private volatile string? lastErrorLine;
    private volatile bool wasInterrupted;
    private bool isDisposed;

    /// <param name="command">What to run.</param>
    /// <param name="errorLine">Hears each line of its standard error, on another thread.</param>
    /// <exception cref="System.ComponentModel.Win32Exception">It cannot be started.</exception>
    public ChildProcess(ProgramCommand command, Action<string> errorLine)
    {
        string[] words = [.. Wrapper, command.Executable, .. command.Arguments];
        process = new Process
        {
            StartInfo = new ProcessStartInfo(words[0], words[1..])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            },
        };
        process.Start();
        (Input, Output) = (process.StandardInput.BaseStream, process.StandardOutput.BaseStream);
        StreamReader errors = process.StandardError;
        errorReader = new Thread(() => ReadErrors(errors, errorLine)) { IsBackground = true, Name = "program's errors" };
        errorReader.Start();

        // In a process group of its own, it does not get the terminal's Ctrl-C.
        PosixSignal[] ending = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];
        signals = [.. ending.Select(signal => PosixSignalRegistration.Create(signal, _ => Interrupt()))];
    }

    public Stream Input { get; }

    public Stream Output { get; }

    /// <summary>What became of a program that has closed one of its pipes, as a clause. It waits briefly for the exit code.</summary>
    public string Fate()
    {
        if (wasInterrupted)
        {
            return "was ended, as HilBench was interrupted";
        }

        if (!process.WaitForExit(Grace))
        {
            return "closed its standard input or output";
        }

        errorReader.Join(Grace);
        return $"ended with exit code {process.ExitCode}{(lastErrorLine is null ? "" : $", after \"{lastErrorLine}\"")}";
    }

    /// <summary>Ends it and its children at once. Any thread may call this.</summary>
    public void Kill()
    {
        lock (gate)
        {
            if (isDisposed)
            {
                return;
            }

            // The tree holds a child that has left the group, and the group one whose parent has gone.
            process.Kill(entireProcessTree: true);
            if (Wrapper.Length > 0)
            {
                _ = SendSignal(-process.Id, KillSignal);
            }
        }
    }

    public void Dispose()
    {
        Input.Dispose();
        process.WaitForExit(Grace);
        Kill();
        process.WaitForExit(Grace);
        errorReader.Join(Grace);
        Array.ForEach(signals, signal => signal.Dispose());
        lock (gate)
        {
            isDisposed = true;
            Output.Dispose();
            process.Dispose();
        }
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);

    private void Interrupt()
    {
        wasInterrupted = true;
        Kill();
    }

    // ReadLine would hold a line of any length in memory.
    private void ReadErrors(StreamReader errors, Action<string> errorLine)
    {
        using (errors)
        {
            var line = new StringBuilder();
            for (int letter = 0; letter >= 0; line.Clear())
            {
                while ((letter = errors.Read()) is >= 0 and not '\n')
                {
                    line.Append((char)letter, line.Length < MaxErrorLineLength ? 1 : 0);
                }

                if (line.ToString().TrimEnd() is { Length: > 0 } text)
                {
                    lastErrorLine = text;
                    errorLine(text);
                }
            }
        }
    }
}
