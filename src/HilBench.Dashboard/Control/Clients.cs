using System.Security.Cryptography;

namespace HilBench.Dashboard.Control;

/// <summary>One open page, for as long as its connection lasts.</summary>
internal sealed class Page
{
    private volatile bool closed;

    /// <summary>Told to this page alone, which names it in its commands.</summary>
    public string Id { get; } = RandomNumberGenerator.GetHexString(16, lowercase: true);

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

    /// <summary>Since any page last answered.</summary>
    public IdleTimer SinceAnswer { get; } = new(time);

    public Page? Controller => controller;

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
            controller = benchIsBusy && controller is not null && controller != page
                ? throw new Refusal("Another page is running the bench. Wait for it to finish, or stop it.")
                : page;
        }
    }

    public Page RequireControl(string id)
    {
        lock (gate)
        {
            Page page = Find(id);
            return page == controller ? page : throw new Refusal("This page does not have control. Take control first.");
        }
    }

    private Page Find(string id) => pages.GetValueOrDefault(id) ?? throw new Refusal("No open page has that id. Reload the page.");
}
