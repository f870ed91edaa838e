namespace HilBench.Dashboard.Tests.Control;

/// <summary>Gives each test a served bench, and a page that has control of it.</summary>
public abstract class ServedTest
{
    private protected ServedBench Served { get; private set; }

    private protected ScriptedPage Page { get; private set; }

    private protected bool IsDriven => Served.Bench.Arms[0].Command.Throttle > 0;

    [SetUp]
    public async Task Serve()
    {
        Served = new ServedBench();
        Page = await ScriptedPage.Open(Served);
    }

    [TearDown]
    public void End()
    {
        Page.Dispose();
        Served.Dispose();
    }

    /// <summary>Starts the short plan, and holds the rig's time while its rotor turns.</summary>
    private protected async Task HoldInPlan()
    {
        Task held = Served.HoldWhen(() => Served.TrueSpeed > 300);
        await Page.Command("calibrate", plan: "short");
        await held;
    }
}
