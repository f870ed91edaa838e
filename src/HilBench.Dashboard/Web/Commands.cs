using HilBench.Dashboard.Control;
using HilBench.Lab;
using HilBench.Lab.Points;

namespace HilBench.Dashboard.Web;

/// <summary>What any request to arm may say.</summary>
internal abstract record Arming
{
    private static readonly AirNames Names = new("air_density", "temperature", "pressure", "humidity");

    /// <summary>The word that a person typed to arm a real rig.</summary>
    public string? Confirm { get; init; }

    /// <summary>By name. All of them without it.</summary>
    public string? Unit { get; init; }

    /// <summary>One of those on offer.</summary>
    public string? Plan { get; init; }

    /// <summary>Today's air, as on the command line: this, or the three below.</summary>
    public string? AirDensity { get; init; }

    public string? Temperature { get; init; }

    public string? Pressure { get; init; }

    public string? Humidity { get; init; }

    public double? AirKgM3() => Air.Parse(Names, AirDensity, Temperature, Pressure, Humidity).Resolve(Names, Air.AtABench);
}

/// <summary>The body of a page's command.</summary>
/// <param name="Page">The id that the page's frames carry.</param>
/// <param name="Method">The allocator of a flight.</param>
/// <param name="Trajectory">One of those on offer.</param>
/// <param name="Note">Is kept with a steady point.</param>
internal sealed record Command(string Page, string? Method = null, string? Trajectory = null, string? Note = null) : Arming;

/// <summary>All that a page may ask of the bench, other than to stop.</summary>
internal sealed class Commands(Station station, Clients clients, Orders orders, DiskQueue diskQueue, IJobObserver observer, GivenAir air)
{
    /// <summary>Null for an unknown name. It throws <see cref="Refusal"/> or <see cref="Files.InputException"/> if it will not obey.</summary>
    public Func<Command, Task>? Named(string name) => name switch
    {
        "control" => TakeControl,
        "clear" => Clear,
        "tare" => Tare,
        "disarm" => Disarm,
        "point" => TakePoint,
        "manual" => command => Arm(command, page => Task.FromResult(orders.Manual(page, command.Unit))),
        "calibrate" => command => Arm(command, _ => Task.FromResult(orders.Calibrate(command.Plan, command.Unit))),
        "check" => command => Arm(command, _ => diskQueue.RunAsync(() => orders.Check(command.Plan, command.Unit))),
        "fly" => command => Arm(command, _ => diskQueue.RunAsync(() => orders.Fly(command.Method, command.Trajectory))),
        _ => null,
    };

    /// <summary>Takes the word for a job, prepares it and starts it.</summary>
    /// <param name="request">The word and the air.</param>
    /// <param name="asker">A script, or a page that must have control to the last.</param>
    /// <param name="prepare">Checks the rest of the request, and makes the order.</param>
    public async Task<Order> Arm(Arming request, Page asker, Func<Page, Task<Order>> prepare)
    {
        CancellationToken asked = station.Cancellation;
        double? airKgM3 = request.AirKgM3();
        station.Confirm(request.Confirm, observer, asked);
        try
        {
            air.Give(airKgM3);
            Order order = await prepare(asker);
            (order.IsConfirmed, order.Script) = (true, asker.IsScript ? asker : null);
            if (!asker.IsScript)
            {
                clients.RequireControl(asker.Id);
            }

            station.Start(order, asked);
            return order;
        }
        catch
        {
            station.Withdraw();
            throw;
        }
    }

    private Task TakeControl(Command command)
    {
        clients.GiveControl(command.Page, benchIsBusy: station.Order is not null);
        return Task.CompletedTask;
    }

    private Task Clear(Command command)
    {
        clients.RequireControl(command.Page);
        return station.ClearAsync();
    }

    private Task Tare(Command command)
    {
        clients.RequireControl(command.Page);
        Order tare = orders.Tare();
        station.Start(tare, station.Cancellation);
        return tare.Done;
    }

    private Task Disarm(Command command)
    {
        clients.RequireControl(command.Page);
        (station.Order?.Manual ?? throw new Refusal("Nothing is being driven by hand. Stop ends a plan or a flight.")).Release();
        return Task.CompletedTask;
    }

    private Task TakePoint(Command command)
    {
        clients.RequireControl(command.Page);
        ManualDrive drive = station.Order?.Manual ?? throw new Refusal("Nothing is being driven by hand. Arm for manual drive first.");
        return drive.TryTakePoint(command.Note)
            ? Task.CompletedTask
            : throw new Refusal($"The rotor is not steady. Leave the sliders alone for {HandPoint.WindowS} s or more, with the rotor turning.");
    }

    private Task<Order> Arm(Command command, Func<Page, Task<Order>> prepare) => Arm(command, clients.RequireControl(command.Page), prepare);
}
