using System.Runtime.InteropServices;

namespace HilBench.Cli;

/// <summary>
/// While one of these lives, Ctrl-C, SIGTERM and a closed terminal cancel a token and leave the process running,
/// so that a command can stop the rig and close its log.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource source;
    private readonly PosixSignalRegistration[] registrations;

    public Interruption(Terminal terminal)
    {
        source = CancellationTokenSource.CreateLinkedTokenSource(terminal.Cancellation);
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];
        registrations = [.. signals.Select(signal => PosixSignalRegistration.Create(signal, Cancel))];
    }

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        source.Dispose();
    }

    private void Cancel(PosixSignalContext context)
    {
        context.Cancel = true;
        source.Cancel();
    }
}
