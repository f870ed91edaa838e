using System.Security.Cryptography;

namespace HilBench.Dashboard.Control;

/// <summary>One open page, for as long as its connection lasts. Or one script, for as long as its job does.</summary>
internal sealed class Page
{
    private volatile bool closed;

    /// <summary>Told to this page alone, which names it in its commands.</summary>
    public string Id { get; } = RandomNumberGenerator.GetHexString(16, lowercase: true);

    public bool IsScript { get; init; }

    public bool IsClosed { get => closed; set => closed = value; }
}

/// <summary>The time since something last happened. Any thread may read or restart it, and neither blocks.</summary>
internal sealed class IdleTimer(TimeProvider time)
{
    private long since = time.GetTimestamp();

    public TimeSpan Elapsed => time.GetElapsedTime(Volatile.Read(ref since));

    public void Restart() => Volatile.Write(ref since, time.GetTimestamp());
}

/// <summary>The open pages, and the one of them that has control.</summary>
internal sealed class Clients(TimeProvider time)
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Page> pages = [];
    private volatile Page? controller;
    private volatile Page? script;

    /// <summary>Since any page last answered.</summary>
    public IdleTimer SinceAnswer { get; } = new(time);

    /// <summary>A script has control while its job lasts. The page that had it then has it again.</summary>
    public Page? Controller => script ?? controller;

    public void Lend(Page to) => script = to;

    public void TakeBack(Page from) => Interlocked.CompareExchange(ref script, null, from);

    /// <summary>A page that finds control free is given it.</summary>
    public Page Join()
    {
        var page = new Page();
        lock (gate)
        {
            pages.Add(page.Id, page);
            controller ??= page;
        }

        return page;
    }

    public void Leave(Page page)
    {
        page.IsClosed = true;
        lock (gate)
        {
            pages.Remove(page.Id);
            controller = controller == page ? null : controller;
        }
    }

    /// <param name="id">The page that asks.</param>
    /// <param name="benchIsBusy">Control is then not taken from a page that has it.</param>
    public void GiveControl(string id, bool benchIsBusy)
    {
        lock (gate)
        {
            Page page = Find(id);
            controller = benchIsBusy && Controller is not null && Controller != page
                ? throw new Refusal($"{(script is null ? "Another page" : "A script")} is running the bench. Wait for it to finish, or stop it.")
                : page;
        }
    }

    public Page RequireControl(string id)
    {
        lock (gate)
        {
            Page page = Find(id);
            return page == Controller ? page : throw new Refusal("This page does not have control. Take control first.");
        }
    }

    private Page Find(string id) => pages.GetValueOrDefault(id) ?? throw new Refusal("No open page has that id. Reload the page.");
}
