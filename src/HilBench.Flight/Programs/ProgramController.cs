using System.Text.Json.Nodes;

namespace HilBench.Flight.Programs;

/// <summary>When a program's answer takes effect, and whether the flight waits for it.</summary>
internal enum Pacing
{
    /// <summary>In the tick that asked. For a simulation.</summary>
    SameTick,

    /// <summary>In the next tick, as on a real rig, but always in time. For a rig on a virtual clock.</summary>
    NextTick,

    /// <summary>In the next tick if it has come, and else when it comes. For a rig whose time does not wait.</summary>
    NeverWait,
}

/// <summary>A user's program decides the setpoints. It has one line to answer at a time, so a slow one skips ticks and builds no backlog.</summary>
/// <param name="airframe">As the program is to believe it.</param>
/// <param name="method">Starts the program, at the first tick.</param>
/// <param name="pacing">When its answers count.</param>
internal sealed class ProgramController(Airframe airframe, ProgramMethod method, Pacing pacing) : IFlightController, IDisposable
{
    /// <summary>A rig that cannot wait holds its last command for this long, and then stops.</summary>
    public const double SilenceS = 0.5;

    private const double LateShareToWarn = 0.01;

    private readonly TickLine tickLine = new(airframe);
    private readonly AnswerLine answerLine = new(airframe);
    private readonly int silenceTicks = (int)Math.Ceiling(SilenceS * airframe.LoopRateHz);
    private IProgramLink? link;
    private int lateInARow;
    private bool isDisposed;

    public long Ticks { get; private set; }

    /// <summary>The ticks that held the last command, as the answer had not come.</summary>
    public long LateTicks { get; private set; }

    /// <summary>Why the program ended the flight, as a clause; null if it did not.</summary>
    public string? Failure { get; private set; }

    /// <summary>The same, as a line for the user.</summary>
    public string? FailureMessage => Failure is null ? null : $"--allocator: {Failure}.";

    public bool FellSilent { get; private set; }

    public IEnumerable<string> Warnings => LateTicks > LateShareToWarn * Ticks && !FellSilent
        ? [$"The program was late in {LateTicks} of {Ticks} ticks, which held its last command. Make it faster, or lower the rig's loop_rate."]
        : [];

    public void Step(in ControlInput input, ControlOutput output)
    {
        if (link is null)
        {
            Start(input, output);
        }
        else if (pacing == Pacing.SameTick)
        {
            link.Send(tickLine.Write(input));
            Wait(link, output);
        }
        else if (pacing == Pacing.NextTick ? Wait(link, output) : Poll(link, output))
        {
            link.Send(tickLine.Write(input));
        }

        Ticks++;
        output.Failure = Failure;
    }

    /// <summary>The <c>program</c> key of <c>fly --json</c>.</summary>
    public JsonObject ToJson() => new()
    {
        ["command"] = method.Command.Text,
        ["added_delay_s"] = pacing == Pacing.SameTick ? 0 : 1 / airframe.LoopRateHz,
        ["ticks"] = Ticks,
        ["late_ticks"] = LateTicks,
        ["failure"] = Failure,
    };

    public void Dispose()
    {
        if (!isDisposed)
        {
            isDisposed = true;
            link?.Dispose();
            tickLine.Dispose();
        }
    }

    // The first answer is always awaited. On a rig it is for the tick before the flight, and comes before arming.
    private void Start(in ControlInput input, ControlOutput output)
    {
        if (method.HasHung)
        {
            Fail("was not started again, as it had hung in another flight");
            return;
        }

        link = method.Connect();
        link.Send(tickLine.Write(pacing == Pacing.SameTick ? input : input with { TimeS = -1 / airframe.LoopRateHz }));
        Wait(link, output);
    }

    /// <returns>Whether a good answer was taken.</returns>
    private bool Wait(IProgramLink program, ControlOutput output)
    {
        if (program.Await(method.Timeout))
        {
            return Take(program, output);
        }

        (FellSilent, method.HasHung) = (true, true);
        return Fail($"gave no answer in {method.Timeout.TotalSeconds:G3} s. Flush its output after each line, or raise --answer-timeout");
    }

    /// <inheritdoc cref="Wait"/>
    private bool Poll(IProgramLink program, ControlOutput output)
    {
        if (program.Await(TimeSpan.Zero))
        {
            lateInARow = 0;
            return Take(program, output);
        }

        LateTicks++;
        FellSilent = ++lateInARow >= silenceTicks;
        return FellSilent && Fail($"gave no answer in {SilenceS} s, and a rig in real time cannot wait. Look for what blocks it");
    }

    private bool Take(IProgramLink program, ControlOutput output) =>
        (program.Failure ?? answerLine.Read(program.Answer, output)) is not { } problem || Fail(problem);

    private bool Fail(string problem)
    {
        Failure = $"the program {problem}";
        return false;
    }
}
