using HilBench.Devices;

namespace HilBench.Bench.Loop;

/// <summary>Says how a run's DShot ESCs answered.</summary>
internal static class EscReplies
{
    /// <summary>The summary, with each ESC's counts, and a warning of any that lost many replies.</summary>
    public static RunSummary WithEscsOf(this RunSummary summary, TestBench bench)
    {
        (string Name, LinkHealth Replies)[] escs =
            [.. bench.Devices.SelectMany(device => device.Link.Escs).Select(esc => (bench.Rig.NameOf(esc.Key), esc.Value))];
        IEnumerable<string> warnings = escs.Where(esc => esc.Replies.BadShare > LinkHealth.UsualEscBadShare).Select(esc =>
            $"{esc.Name}: {100 * esc.Replies.BadShare:F1} % of its ESC's replies were damaged or missing. {LinkHealth.EscMend}");
        return summary with
        {
            Warnings = [.. summary.Warnings, .. warnings],
            Escs = [.. escs.Select(esc => new LinkSummary(
                $"ESC of {esc.Name}", "DShot replies", esc.Replies.GoodFrames, esc.Replies.DamagedFrames, esc.Replies.LostFrames, null, null))],
        };
    }
}
