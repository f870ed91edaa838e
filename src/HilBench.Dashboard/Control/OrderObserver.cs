using HilBench.Lab;
using Serilog.Events;

namespace HilBench.Dashboard.Control;

/// <summary>Shows the session's job on the pages, through the station's order and the list of events.</summary>
internal sealed class OrderObserver(Station station, EventList events) : IJobObserver
{
    public CancellationToken Cancellation => Order.Cancellation;

    private Order Order => station.Order ?? throw new InvalidOperationException("A job runs only inside an order.");

    public T Show<T>(Stage stage, Func<Action<double>, T> work)
    {
        Order order = Order;
        order.Label = stage.Turns > 1 ? $"{stage.Label} ({stage.Turn + 1} of {stage.Turns})" : stage.Label;
        events.Add(order.Label);
        return work(share => order.Progress = (stage.Turn + share) / stage.Turns);
    }

    public void Tell(LogEventLevel level, string text) => events.Add(level, text);
}
