using System.Buffers;
using System.ComponentModel;

namespace HilBench.Flight.Programs;

/// <summary>Exchanges lines with a child process on a thread of its own, so that a full or silent pipe never holds up the caller.</summary>
internal sealed class ProcessLink : IProgramLink
{
    public const int MaxAnswerBytes = 64 * 1024;

    // For the answer that is under way as the flight ends.
    private static readonly TimeSpan LastAnswerTimeout = TimeSpan.FromMilliseconds(100);

    // Only a process that has escaped the kill, and holds the pipe open, keeps the thread for this long.
    private static readonly TimeSpan EndTimeout = TimeSpan.FromSeconds(5);

    private readonly ArrayBufferWriter<byte> request = new(MaxAnswerBytes);
    private readonly byte[] received = new byte[MaxAnswerBytes];
    private readonly ManualResetEventSlim requested = new(false), answered = new(true);
    private readonly Thread thread;
    private volatile ChildProcess? child;
    private volatile string? failure;
    private volatile bool isClosing;
    private int answerLength;

    /// <param name="command">It starts at once.</param>
    /// <param name="errorLine">Hears each line of its standard error, on another thread.</param>
    public ProcessLink(ProgramCommand command, Action<string> errorLine)
    {
        thread = new Thread(() => Serve(command, errorLine)) { IsBackground = true, Name = "program's link" };
        thread.Start();
    }

    public ReadOnlySpan<byte> Answer => received.AsSpan(0, answerLength);

    public string? Failure => failure;

    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    public void Send(ReadOnlySpan<byte> line)
    {
        request.ResetWrittenCount();
        request.Write(line);
        request.Write("\n"u8);
        answered.Reset();
        requested.Set();
    }

    public bool Await(TimeSpan timeout) => failure is not null || answered.Wait(timeout);

    public void Dispose()
    {
        bool isIdle = Await(LastAnswerTimeout);
        isClosing = true;
        requested.Set();
        if (!isIdle)
        {
            child?.Kill();
        }

        if (thread.Join(EndTimeout))
        {
            requested.Dispose();
            answered.Dispose();
        }
    }

    private void Serve(ProgramCommand command, Action<string> errorLine)
    {
        try
        {
            child = new ChildProcess(command, errorLine);
        }
        catch (Win32Exception error)
        {
            Fail($"could not be started: {error.Message}");
            return;
        }

        using ChildProcess started = child;
        while (NextRequest())
        {
            if (Exchange(started) is { } problem)
            {
                Fail(problem);
                started.Kill();
                return;
            }

            answered.Set();
        }
    }

    private bool NextRequest()
    {
        requested.Wait();
        requested.Reset();
        return !isClosing;
    }

    private void Fail(string problem)
    {
        failure = problem;
        answered.Set();
    }

    /// <returns>What went wrong, or null.</returns>
    private string? Exchange(ChildProcess program)
    {
        try
        {
            program.Input.Write(request.WrittenSpan);
            return ReadAnswer(program);
        }
        catch (IOException)
        {
            return program.Fate();
        }
    }

    // Blank lines are passed over, but count toward the limit.
    private string? ReadAnswer(ChildProcess program)
    {
        for (int length = 0; length < received.Length;)
        {
            int count = program.Output.Read(received.AsSpan(length));
            if (count == 0)
            {
                return program.Fate();
            }

            length += count;
            ReadOnlySpan<byte> text = received.AsSpan(0, length).TrimStart(Blanks);
            if (text.IndexOf((byte)'\n') is >= 0 and int end)
            {
                answerLength = length - text.Length + end;
                return text[end..].ContainsAnyExcept(Blanks)
                    ? $"wrote more than one line for a tick, starting with \"{AnswerLine.Excerpt(text[..end])}\". "
                        + "Answer each line once, and write all else to standard error"
                    : null;
            }
        }

        return $"wrote {MaxAnswerBytes / 1024} KiB without ending an answer. Send one JSON object and a line end";
    }
}
