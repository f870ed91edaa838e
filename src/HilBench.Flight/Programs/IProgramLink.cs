namespace HilBench.Flight.Programs;

/// <summary>Lines to a program and back, one at a time. Only <see cref="Await"/> and disposal may block, and nothing allocates.</summary>
internal interface IProgramLink : IDisposable
{
    /// <summary>The last answer, without its line end. It holds until the next <see cref="Send"/>.</summary>
    ReadOnlySpan<byte> Answer { get; }

    /// <summary>Why no answer will come, as a clause after "the program"; null while the link works.</summary>
    string? Failure { get; }

    /// <summary>Sends a line, once the one before has been answered.</summary>
    void Send(ReadOnlySpan<byte> line);

    /// <returns>Whether the line has been answered, or the link has failed.</returns>
    bool Await(TimeSpan timeout);
}
