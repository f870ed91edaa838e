using HilBench.Bench.Rigs;
using HilBench.Devices;

namespace HilBench.Bench.Setup;

/// <summary>Judges a board's DShot ESCs by their replies to stop commands, which is all that a stopped board sends them.</summary>
internal sealed class EscCheck(RigSpec rig, Listener board)
{
    // Beyond this, the coarse readings come too seldom, and too many damaged replies pass their checksum.
    private const double BadShareToRefuse = 0.1;

    // Noise on an open wire passes for a reply now and then.
    private const int FewestReplies = 20;

    private bool AnyAnswers => board.Link.Escs.Values.Any(Answers);

    /// <summary>The ESC that this would come from is silent, and has been named for that.</summary>
    public bool Covers(SensorRole role) => role.IsEscReply && !Answers(board.Link.Escs[role.Arm]);

    public IEnumerable<Finding> Findings()
    {
        if (board.Settings.SwitchesEscPower && AnyAnswers)
        {
            yield return new Finding(
                Health.Warning,
                board.Settings.Name,
                "the ESCs have power while the board is disarmed. If you bridged the relay for this check, take the bridge off. "
                + "Otherwise it is welded or closes on a low input; without one, write relay = false.");
        }

        foreach ((int arm, LinkHealth replies) in board.Link.Escs.OrderBy(esc => esc.Key))
        {
            (Health health, string text) = Answers(replies) ? OfReplies(replies) : OfSilence(arm, replies);
            yield return new Finding(health, $"{rig.NameOf(arm)} ESC", text);
        }
    }

    private static bool Answers(LinkHealth replies) => replies.GoodFrames >= FewestReplies;

    private static (Health, string) OfReplies(LinkHealth replies)
    {
        double all = replies.GoodFrames + replies.DamagedFrames + replies.LostFrames;
        string counts = $"answers: of {all:F0} replies, {100 * replies.DamagedFrames / all:F1} % were damaged "
            + $"and {100 * replies.LostFrames / all:F1} % missing";
        return replies.BadShare <= LinkHealth.UsualEscBadShare
            ? (Health.Ok, counts)
            : (replies.BadShare > BadShareToRefuse ? Health.Problem : Health.Warning, $"{counts}. {LinkHealth.EscMend}");
    }

    private (Health, string) OfSilence(int arm, LinkHealth replies)
    {
        if (replies.DamagedFrames >= FewestReplies)
        {
            return (Health.Problem, $"its replies cannot be read. {LinkHealth.EscMend}");
        }

        bool hasNoPower = rig.Devices.Any(device => device.SwitchesEscPower) && !AnyAnswers;
        string? mend = board.Settings.Measures.First(role => role.Arm == arm && role.Channel == Channel.Speed).SilenceMend;
        return hasNoPower
            ? (Health.Warning, "does not answer, as the relay keeps its power off until arming. To check it here, take every propeller off "
                + "and bridge the relay. A run stops before any throttle if it stays silent.")
            : (Health.Problem, $"does not answer. {mend}");
    }
}
