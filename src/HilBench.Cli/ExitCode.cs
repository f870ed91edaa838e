namespace HilBench.Cli;

/// <summary>Scripts rely on these numbers.</summary>
internal enum ExitCode
{
    Done = 0,

    /// <summary>The verdict is fail or inconclusive, or the flight diverged.</summary>
    Failed = 1,
    BadInput = 2,

    /// <summary>A safety stop or a device fault. What was recorded is kept.</summary>
    Stopped = 3,
}
