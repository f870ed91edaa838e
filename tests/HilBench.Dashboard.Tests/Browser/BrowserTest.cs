using System.Collections.Concurrent;
using HilBench.Bench.Rigs;
using Microsoft.Playwright;

namespace HilBench.Dashboard.Tests.Browser;

/// <summary>Headless Chromium, from PATH, on a served bench. A script error or a request to any other server fails the test.</summary>
public abstract class BrowserTest
{
    private static readonly string[] Offline =
        ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

    private readonly ConcurrentQueue<string> problems = new();
    private IPlaywright playwright;
    private IBrowser browser;
    private IBrowserContext context;

    private protected ServedBench Served { get; private set; }

    [OneTimeSetUp]
    public async Task Launch()
    {
        string chromium = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium")).FirstOrDefault(File.Exists);
        if (chromium is null)
        {
            Assert.Ignore("Needs chromium on PATH, such as Debian's package of that name.");
        }

        float timeout = (float)ServedBench.Timeout.TotalMilliseconds;
        Assertions.SetDefaultExpectTimeout(timeout);
        playwright = await Playwright.CreateAsync();
        browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium, Args = Offline });
    }

    [OneTimeTearDown]
    public async Task Quit()
    {
        await (browser?.CloseAsync() ?? Task.CompletedTask);
        playwright?.Dispose();
    }

    [SetUp]
    public async Task OpenWindow()
    {
        problems.Clear();
        context = await browser.NewContextAsync(new() { ViewportSize = new() { Width = 1280, Height = 800 } });
        context.SetDefaultTimeout((float)ServedBench.Timeout.TotalMilliseconds);
        context.WebError += (_, error) => problems.Enqueue(error.Error);
        context.Request += (_, request) =>
        {
            if (!request.Url.StartsWith(Served.Server.Origin, StringComparison.Ordinal))
            {
                problems.Enqueue(request.Url);
            }
        };
    }

    [TearDown]
    public async Task CloseWindow()
    {
        await context.CloseAsync();
        Served?.Dispose();
        Served = null;
        Assert.That(problems, Is.Empty);
    }

    private protected static ILocatorAssertions Expect(IPage page, string selector) => Assertions.Expect(page.Locator(selector));

    private protected void Serve(RigSpec rig = null, bool posesAsReal = false) => Served = new ServedBench(rig, posesAsReal);

    /// <param name="address">By default the one that the server prints, of the shipped virtual rig.</param>
    private protected async Task<IPage> Open(string address = null)
    {
        Served ??= new ServedBench();
        IPage page = await context.NewPageAsync();
        await page.GotoAsync(address ?? Served.Server.Url);
        return page;
    }

    private protected async Task SpinUp(IPage page)
    {
        await page.ClickAsync("#arm");
        await page.FillAsync("#throttle", "50");
        await ServedBench.Until(() => Served.TrueSpeed > 300, "the rotor to turn");
    }

    private protected Task ComesToRest() => ServedBench.Until(() => Served.TrueSpeed < 10, "the rotor to come to rest");
}
