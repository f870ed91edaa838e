using System.Net;
using System.Net.Sockets;
using System.Text;
using HilBench.Bench.Safety;
using HilBench.Dashboard.Control;
using HilBench.Logs;

namespace HilBench.Dashboard.Tests.Control;

public sealed class StopTests : ServedTest
{
    [Test]
    public async Task A_stop_is_taken_while_the_loop_is_held_and_obeyed_within_one_tick()
    {
        await HoldInPlan();
        double askedAt = await Served.OnLoop(() => { });

        Assert.That((await Served.Post("stop")).Status, Is.EqualTo(HttpStatusCode.NoContent));
        Served.Release();

        Assert.That(await Served.Tripped(), Is.EqualTo("interrupted"));
        Assert.That(Served.Bench.Supervisor.Trip.TimeS - askedAt, Is.InRange(0, 0.005));
        await ServedBench.Until(() => Served.TrueSpeed < 10, "the rotor to come to rest");
    }

    [Test]
    public async Task A_stop_at_rest_latches_until_it_is_cleared_and_clearing_never_arms()
    {
        await Served.Post("stop");
        Assert.That(await Served.Post("manual", new { page = Page.Id }),
            Is.EqualTo((HttpStatusCode.Conflict, "The bench has been stopped. Clear the trip first.")));
        Assert.That(await Served.Tripped(), Is.EqualTo("interrupted"));

        await Page.Command("clear");
        await Served.Pass(0.5);
        Assert.That((string)(await Served.Get("state"))["state"], Is.EqualTo("disarmed"));

        await Page.SpinUp();
        await Served.Post("stop");
        Assert.That(await Served.Tripped(), Is.EqualTo("interrupted"));
    }

    [Test]
    public async Task A_stop_between_the_order_and_its_arming_keeps_the_rotor_still()
    {
        Task held = Served.HoldWhen(() => Directory.Exists(Served.Workspace));
        await Page.Command("calibrate", plan: "short");
        await held;

        await Served.Post("stop");
        Served.Release();

        Assert.That(await Served.Tripped(), Is.EqualTo("interrupted"));
        Assert.That(Served.Bench.Supervisor.Stop, Is.Null, "It was never armed.");
    }

    [Test]
    public async Task A_stop_while_a_finished_run_winds_down_is_not_lost()
    {
        Task held = Served.HoldWhen(() => Served.Bench.Phase == Phase.Stopping);
        await Page.SpinUp();
        await Page.Command("disarm");
        await held;

        await Served.Post("stop");
        Served.Release();

        Assert.That(await Served.Tripped(), Is.EqualTo("interrupted"));
    }

    [Test]
    public async Task A_page_without_control_that_is_behind_with_its_frames_can_stop()
    {
        using ScriptedPage other = await ScriptedPage.Open(Served);
        await Page.SpinUp();

        await other.Send("""{"stop": true}""");

        Assert.That(await Served.Tripped(), Is.EqualTo("interrupted"));
        Assert.That(IsDriven, Is.False);
    }

    [Test]
    public async Task A_stop_does_not_queue_behind_requests_that_hang()
    {
        await Page.SpinUp();
        TcpClient[] hanging = [.. Enumerable.Range(0, 50).Select(_ => new TcpClient())];
        foreach (TcpClient client in hanging)
        {
            await client.ConnectAsync(IPAddress.Loopback, Served.Client.BaseAddress.Port);
            await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(
                $"POST /api/tare HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {Served.Server.Token}\r\nContent-Length: 100\r\n\r\n{{"));
        }

        await Served.Post("stop");

        Assert.That(await Served.Tripped(), Is.EqualTo("interrupted"));
        Array.ForEach(hanging, client => client.Dispose());
    }

    [Test]
    public void An_order_that_was_being_prepared_through_a_stop_is_refused_before_the_trip_even_shows()
    {
        using var station = new Station(Served.Session, new Clients(Served.Time), Served.Time);
        CancellationToken asked = station.Cancellation;

        station.Stop();

        Assert.That(() => station.Start(new Order("late", "Late", _ => null), asked), Throws.TypeOf<Refusal>());
    }

    [Test]
    public async Task The_supervisor_trips_a_hand_as_it_does_a_plan()
    {
        await Page.SpinUp();

        await Served.OnLoop(() => Served.World.Strike("over-voltage"));

        Assert.That(await Served.Tripped(), Is.EqualTo("over_voltage"));
    }

    [Test]
    public async Task A_stop_that_cannot_be_seen_is_called_unconfirmed_and_no_old_reading_is_shown()
    {
        await Page.SpinUp();

        await Served.OnLoop(() => Served.World.Strike("link-loss"));
        await Served.Tripped();

        System.Text.Json.Nodes.JsonNode state = await Served.Get("state");
        Assert.That((bool)state["stop_unconfirmed"], Is.True);
        Assert.That(state["arms"][0]["speed_rad_s"], Is.Null);
        Assert.That(await Served.ShutDown(), Is.False);
    }

    [Test]
    public async Task Shutting_down_stops_the_motor_and_keeps_the_run_while_the_server_still_answers()
    {
        await Page.SpinUp();

        Assert.That(await Served.ShutDown(), Is.False, "A run was cut short.");

        Assert.That((Served.Bench.Supervisor.State, IsDriven), Is.EqualTo((BenchState.Tripped, false)));
        Assert.That((await Served.Get("runs"))["runs"].AsArray(), Has.Count.EqualTo(1));
        Assert.That((await Served.Post("clear", new { page = Page.Id })).Error, Does.Contain("is ending"));
    }

    [Test]
    public async Task Shutting_down_at_rest_is_a_clean_end() => Assert.That(await Served.ShutDown(), Is.True);
}
