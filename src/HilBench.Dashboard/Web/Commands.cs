using HilBench.Dashboard.Control;
using HilBench.Lab;

namespace HilBench.Dashboard.Web;

/// <summary>The body of a command.</summary>
/// <param name="Page">The id that the page's frames carry.</param>
/// <param name="Confirm">The word that a person typed to arm a real rig.</param>
/// <param name="Unit">By name. All of them without it.</param>
/// <param name="Plan">One of those on offer.</param>
/// <param name="Method">The allocator of a flight.</param>
/// <param name="Trajectory">One of those on offer.</param>
internal sealed record Command(
    string Page, string? Confirm = null, string? Unit = null, string? Plan = null, string? Method = null, string? Trajectory = null)
{
    private static readonly AirNames Names = new("air_density", "temperature", "pressure", "humidity");

    /// <summary>Today's air, as on the command line: this, or the three below.</summary>
    public string? AirDensity { get; init; }

    public string? Temperature { get; init; }

    public string? Pressure { get; init; }

    public string? Humidity { get; init; }

    public double? AirKgM3() => Air.Parse(Names, AirDensity, Temperature, Pressure, Humidity).Resolve(Names, Air.AtABench);
}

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
        "manual" => command => Arm(command, page => Task.FromResult(orders.Manual(page, command.Unit))),
        "calibrate" => command => Arm(command, _ => Task.FromResult(orders.Calibrate(command.Plan, command.Unit))),
        "check" => command => Arm(command, _ => diskQueue.RunAsync(() => orders.Check(command.Plan, command.Unit))),
        "fly" => command => Arm(command, _ => diskQueue.RunAsync(() => orders.Fly(command.Method, command.Trajectory))),
        _ => null,
    };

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

    private async Task Arm(Command command, Func<Page, Task<Order>> prepare)
    {
        CancellationToken asked = station.Cancellation;
        Page page = clients.RequireControl(command.Page);
        double? airKgM3 = command.AirKgM3();
        station.Confirm(command.Confirm, observer, asked);
        try
        {
            air.Give(airKgM3);
            Order order = await prepare(page);
            order.IsConfirmed = true;
            clients.RequireControl(command.Page);
            station.Start(order, asked);
        }
        catch
        {
            station.Withdraw();
            throw;
        }
    }
}
