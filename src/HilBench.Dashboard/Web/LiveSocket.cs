using System.Net.WebSockets;
using System.Text.Json;
using System.Threading.Channels;
using HilBench.Dashboard.Control;

namespace HilBench.Dashboard.Web;

/// <summary>
/// One page's WebSocket. A frame is sent only once the last has been answered, so a slow page gets fewer frames and never a backlog,
/// and an answer shows that the page is seeing the present. What the page sends is read apart from that, so a stop waits for no frame.
/// </summary>
internal sealed class LiveSocket(WebSocket socket, Station station, Clients clients, Views views)
{
    private const int MaxMessageBytes = 512;

    private static readonly TimeSpan FramePeriod = TimeSpan.FromMilliseconds(50);

    private readonly Channel<bool> answers = System.Threading.Channels.Channel.CreateBounded<bool>(1);

    public async Task RunAsync(CancellationToken ending)
    {
        using var over = CancellationTokenSource.CreateLinkedTokenSource(ending);
        Page page = clients.Join();
        Task[] halves = [SendAsync(page, over.Token), ReceiveAsync(page, over.Token)];
        await Task.WhenAny(halves);
        clients.Leave(page);
        await over.CancelAsync();
        try
        {
            await Task.WhenAll(halves);
        }
        catch (Exception error) when (error is OperationCanceledException or WebSocketException or IOException or JsonException)
        {
            // However the connection ended, the page has gone.
        }
    }

    private async Task SendAsync(Page page, CancellationToken over)
    {
        using var timer = new PeriodicTimer(FramePeriod);
        long cursor = 0;
        for (Order? shown = null; ;)
        {
            Order? order = station.Order;
            byte[] frame = Json.Write(new
            {
                Page = page.Id,
                Control = clients.Controller is not { } controller ? "free" : controller == page ? "yours" : "taken",
                Bench = views.State(order),
                Samples = station.Samples.Since(ref cursor),
                Airframe = order == shown ? null : order?.Flight?.Airframe(),
            });
            shown = order;
            await socket.SendAsync(frame, WebSocketMessageType.Text, endOfMessage: true, over);
            await answers.Reader.ReadAsync(over);
            await timer.WaitForNextTickAsync(over);
        }
    }

    private async Task ReceiveAsync(Page page, CancellationToken over)
    {
        byte[] buffer = new byte[MaxMessageBytes];
        for (int length = 0; length < buffer.Length;)
        {
            ValueWebSocketReceiveResult part = await socket.ReceiveAsync(buffer.AsMemory(length), over);
            if (part.MessageType == WebSocketMessageType.Close)
            {
                clients.Leave(page);
                await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, over);
                return;
            }

            length += part.Count;
            if (part.EndOfMessage)
            {
                Obey(page, Json.Read<Message>(buffer.AsSpan(0, length)));
                length = 0;
            }
        }
    }

    private void Obey(Page page, Message message)
    {
        if (message.Stop)
        {
            station.Stop();
            return;
        }

        // Sliders that were set for an earlier run drive nothing.
        if (message.Drive is { } drive && station.Order is { Manual: { } manual } order && order.Id == drive.Job)
        {
            manual.Hear(page, drive.Throttle, drive.TiltRad);
        }

        clients.SinceAnswer.Restart();
        answers.Writer.TryWrite(true);
    }

    private sealed record Message(bool Stop = false, Drive? Drive = null);

    private sealed record Drive(int Job, double Throttle, double TiltRad);
}
