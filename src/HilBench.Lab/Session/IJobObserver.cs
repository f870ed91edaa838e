using HilBench.Verdicts.Runs;
using Serilog.Events;

namespace HilBench.Lab;

/// <summary>One step of a job: a run on the rig, or a simulation.</summary>
/// <param name="Label">What it is doing, as a person reads it.</param>
/// <param name="Turn">In a loop over units, how many came before this one.</param>
/// <param name="Turns">How many that loop has in all.</param>
internal readonly record struct Stage(string Label, int Turn = 0, int Turns = 1);

/// <summary>Whoever confirmed a job, and now watches it: the terminal, the live page or a lab's own program.</summary>
internal interface IJobObserver
{
    /// <summary>Stops the motors, as a safety stop.</summary>
    CancellationToken Cancellation { get; }

    /// <summary>A person hears what <see cref="Tell"/> says, so a restart waits for them to take it in.</summary>
    bool IsAttended => true;

    /// <summary>Does a stage's work, which reports its share done from any thread. That must not block.</summary>
    T Show<T>(Stage stage, Func<Action<double>, T> work);

    /// <summary>Of restarts, arming, trips and stops, as events.log is.</summary>
    void Tell(LogEventLevel level, string text);

    /// <summary>After each run on the rig.</summary>
    void Ended(RunSummary summary, RunFolder folder)
    {
    }
}
