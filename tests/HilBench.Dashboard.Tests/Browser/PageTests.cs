using System.Text.RegularExpressions;
using HilBench.Bench.Rigs;
using HilBench.Lab.Checks;
using HilBench.Logs;
using Microsoft.Playwright;

namespace HilBench.Dashboard.Tests.Browser;

public sealed partial class PageTests : BrowserTest
{
    [Test]
    public async Task Ticked_runs_are_compared_and_the_report_fits_a_phone()
    {
        IPage page = await Open();
        await page.CheckAsync("[name=job][value=calibrate]");
        for (int runs = 1; runs <= 2; runs++)
        {
            await page.ClickAsync("#arm");
            await Expect(page, "#runs li").ToHaveCountAsync(runs);
        }

        await page.CheckAsync("#runs li:nth-child(1) input");
        await Expect(page, "#compare").ToBeHiddenAsync();
        await page.CheckAsync("#runs li:nth-child(2) input");
        IPage report = await page.RunAndWaitForPopupAsync(() => page.ClickAsync("#compare"));
        await report.SetViewportSizeAsync(400, 800);

        await Expect(report, "h1").ToHaveTextAsync("HilBench: comparison of units");
        await Expect(report, "figure >> nth=0 >> svg:visible").ToHaveAttributeAsync("viewBox", new System.Text.RegularExpressions.Regex("^0 0 420 "));
        LocatorBoundingBoxResult lastCell = await report.Locator("td").Last.BoundingBoxAsync();
        Assert.That(lastCell.X + lastCell.Width, Is.LessThanOrEqualTo(400));
    }

    [Test]
    public async Task A_steady_point_is_listed_in_the_chosen_unit_with_its_note_as_text()
    {
        IPage page = await Open();
        await SpinUp(page);
        await page.FillAsync("#note", "<img src=x>");
        await page.ClickAsync("#take-point");

        await Expect(page, "#points td.text").ToHaveTextAsync("<img src=x>");
        async Task<double> Thrust() => await page.EvaluateAsync<double>("Number(document.querySelector('#points td:nth-child(3)').firstChild.data)");
        double newtons = await Thrust();
        await page.CheckAsync("[name=thrust-unit][value=g]");
        Assert.That(await Thrust(), Is.EqualTo(101.97 * newtons).Within(2));
        await Expect(page, "#tile-thrust .margin").ToContainTextAsync("% of 2549 g");
        await Expect(page, "#tile-thrust_per_power .value").ToHaveTextAsync(new System.Text.RegularExpressions.Regex(@"^\d+\.\d\d g/W$"));

        IDownload download = await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("#points-csv"));
        Assert.That(File.ReadAllText(await download.PathAsync()), Does.Contain(",<img src=x>,"));
        await page.ReloadAsync();
        await Expect(page, "#points th:nth-child(3)").ToHaveTextAsync("Thrustg");
    }

    [Test]
    public async Task A_channel_of_the_rig_gets_its_tile_and_plot_from_the_table()
    {
        RigSpec rig = VirtualBench.Rig();
        Serve(rig with { Devices = [.. rig.Devices, new ThermometerSettings(_ => 294.65)] });

        IPage page = await Open();

        await Expect(page, "#tile-air_temperature .value").ToHaveTextAsync("21.5 °C");
        await Expect(page, "#tile-air_temperature .margin").ToHaveTextAsync("no limit");
        await Expect(page, "#plots canvas").ToHaveCountAsync(9);
    }

    [Test]
    public async Task A_person_arms_drives_stops_and_clears_and_the_next_run_begins_at_zero()
    {
        IPage page = await Open();
        await Expect(page, "#state").ToHaveTextAsync("Disarmed");
        await Expect(page, "#virtual").ToBeVisibleAsync();

        await SpinUp(page);
        await page.FillAsync("#tilt", "30");
        await Expect(page, "#state").ToHaveTextAsync("Armed");
        await Expect(page, "#reading-speed").ToHaveTextAsync(Thousands());
        await Expect(page, "#reading-tilt").ToHaveTextAsync(AboutThirty());
        await Expect(page, "#tile-speed .margin").ToContainTextAsync("% of 9800 rpm");
        await Expect(page, "#plots canvas").ToHaveCountAsync(8);

        await page.ClickAsync("#stop");
        await Expect(page, "#state").ToHaveTextAsync("Tripped");
        await Expect(page, "#trip").ToContainTextAsync("stopped by the operator");
        await Expect(page, "#arm").ToBeDisabledAsync();
        await ComesToRest();

        await page.ClickAsync("#clear");
        await page.ClickAsync("#arm");
        await Expect(page, "#throttle-value").ToHaveTextAsync("0 %");
        await Served.Pass(1);
        Assert.That(Served.Bench.Arms[0].Command.Throttle, Is.Zero);
        await page.ClickAsync("#disarm");
        await Expect(page, "#state").ToHaveTextAsync("Disarmed");
    }

    [Test]
    public async Task Closing_the_page_under_manual_drive_stops_the_motor()
    {
        IPage page = await Open();
        await SpinUp(page);

        await page.CloseAsync();

        Assert.That(await Served.Tripped(), Is.EqualTo("operator_lost"));
        await ComesToRest();
    }

    [Test]
    public async Task A_page_that_is_hidden_no_longer_drives()
    {
        IPage page = await Open();
        await SpinUp(page);

        // A headless page is never really hidden.
        await page.EvaluateAsync("Object.defineProperty(document, 'hidden', { value: true })");
        await page.FillAsync("#throttle", "80");
        await Served.Pass(5);
        Assert.That(Served.Bench.Arms[0].Command.Throttle, Is.EqualTo(0.5));

        // An answer that was sent before may still be on its way.
        while (Served.Bench.Supervisor.Trip is null)
        {
            Served.Time.Advance(500);
            await Served.Pass(0.1);
        }

        await Expect(page, "#trip").ToContainTextAsync("did not answer for 500 ms");
        await ComesToRest();
    }

    [Test]
    public async Task Escape_stops_from_a_page_without_control_whose_requests_all_hang()
    {
        IPage driver = await Open();
        await SpinUp(driver);
        IPage watcher = await Open();
        await Expect(watcher, "#watching").ToContainTextAsync("Another page has control");
        await Expect(watcher, "#throttle").ToBeDisabledAsync();
        await watcher.RouteAsync("**/api/*", _ => { });

        await watcher.Keyboard.PressAsync("Escape");

        Assert.That(await Served.Tripped(), Is.EqualTo("interrupted"));
        await Expect(driver, "#state").ToHaveTextAsync("Tripped");
    }

    [Test]
    public async Task A_calibration_runs_to_its_report_and_is_then_checked_against_and_flown_with()
    {
        IPage page = await Open();
        await page.CheckAsync("[value=calibrate][name=job]");
        await Expect(page, "#air").ToContainTextAsync("has not been given");
        await page.FillAsync("#temperature", "20 C");
        await page.FillAsync("#pressure", "1013.25 hPa");
        Task held = Served.HoldWhen(() => Served.Bench.Phase == Phase.Steps);
        await page.ClickAsync("#arm");
        await held;
        await Expect(page, "#doing").ToHaveTextAsync("Calibrating virtual-arm: small steps");
        Assert.That(await page.EvaluateAsync<double>("document.getElementById('progress').value"), Is.InRange(0.5, 0.8));
        Served.Release();

        await Expect(page, "#outcome").ToContainTextAsync("virtual-arm is calibrated");
        IPage report = await page.Context.RunAndWaitForPageAsync(() => page.ClickAsync("#outcome-report"));
        Assert.That(await report.TitleAsync(), Is.EqualTo("HilBench: calibration of virtual-arm"));
        await report.CloseAsync();
        await Expect(page, "#runs a").ToHaveTextAsync("Calibration of virtual-arm");

        await page.CheckAsync("[value=check][name=job]");
        await Expect(page, "#hint").ToContainTextAsync("There is no baseline");
        await Expect(page, "#air").ToContainTextAsync("1.204 kg/m³");
        await Expect(page, "#temperature").ToHaveValueAsync("");
        Baselines.Adopt(Directory.GetDirectories(Served.Workspace).Single(), new Workspace(Served.Workspace), force: false);
        await page.ClickAsync("#arm");
        await Expect(page, "#outcome").ToContainTextAsync("virtual-arm stayed within every limit");
        await Expect(page, "#runs a").ToHaveTextAsync(["Check of virtual-arm", "Calibration of virtual-arm"]);

        await page.CheckAsync("[value=fly][name=job]");
        await Expect(page, "#hint").ToContainTextAsync("-calibrate/calibration.json");
        await page.SelectOptionAsync("#trajectory", "hover");
        int inTheAir = 0;
        held = Served.HoldWhen(() => Served.Bench.Phase == Phase.Flight && ++inTheAir > 50);
        await page.ClickAsync("#arm");
        await held;
        await Expect(page, "#flight-note").ToContainTextAsync("1.0 s in the air");
        await Expect(page, "#rotors .dot[cx]").ToHaveCountAsync(6);
        await Expect(page, "#rotors .on-rig figcaption").ToContainTextAsync("Arm 0");
        await Expect(page, "#pose .disc[d]").ToHaveCountAsync(6);
        Served.Release();
        await Expect(page, "#outcome").ToContainTextAsync("was completed");
    }

    [Test]
    public async Task Without_the_token_the_page_shows_nothing_and_its_commands_are_refused()
    {
        Serve();
        IPage page = await Open($"{Served.Server.Origin}/");

        await Expect(page, "#offline").ToContainTextAsync("The token is missing or wrong");
        await Expect(page, "#arm").ToBeHiddenAsync();
        Assert.That(await page.EvaluateAsync<int>("fetch('/api/manual', { method: 'POST', body: '{}' }).then(answer => answer.status)"),
            Is.EqualTo(401));
        await page.ClickAsync("#stop");
        await Expect(page, "#undelivered").ToBeVisibleAsync();
        Assert.That((string)(await Served.Get("state"))["state"], Is.EqualTo("disarmed"));
    }

    [Test]
    public async Task On_a_phone_a_real_rig_takes_the_typed_word_and_shows_names_as_text_and_its_tilt_as_estimated()
    {
        const string name = "<img src=x> & a name that goes on for far longer than the header has room for";
        Serve(
            VirtualBench.Rig("virtual", ("name = \"virtual\"", $"name = \"{name}\""), ("tilt_scale =", "# "), ("tilt_zero =", "# ")),
            posesAsReal: true);
        IPage page = await Open();
        await page.SetViewportSizeAsync(400, 800);

        await Expect(page, "h1").ToHaveTextAsync(name);
        await Expect(page, "#tile-tilt .tag").ToBeVisibleAsync();
        await Expect(page, "#confirm").ToBeVisibleAsync();
        await Expect(page, "#arm").ToBeDisabledAsync();
        await page.FillAsync("#confirm", "arm");
        await SpinUp(page);
        await Expect(page, "#confirm").ToHaveValueAsync("");

        await page.Locator("footer").ScrollIntoViewIfNeededAsync();
        await Expect(page, "#stop").ToBeInViewportAsync(new() { Ratio = 1 });
        Assert.That(await page.EvaluateAsync<int>("document.documentElement.scrollWidth"), Is.EqualTo(400));
    }

    [Test]
    public async Task A_page_that_has_lost_its_server_says_that_the_state_is_unknown()
    {
        IPage page = await Open();
        await Expect(page, "#reading-voltage").ToContainTextAsync("24.");

        await Served.ShutDown();
        Served.Server.Dispose();

        await Expect(page, "#state").ToHaveTextAsync("Not connected");
        await Expect(page, "#reading-voltage").ToHaveTextAsync("–");
        await Expect(page, "#arm").ToBeDisabledAsync();
    }

    [GeneratedRegex(@"^[3-6]\d\d\d$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^(29|30)\.\d$")]
    private static partial Regex AboutThirty();
}
