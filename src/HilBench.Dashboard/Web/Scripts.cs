using System.Collections.Immutable;
using HilBench.Bench.Rigs;
using HilBench.Dashboard.Control;
using HilBench.Files;

namespace HilBench.Dashboard.Web;

/// <summary>The body that starts a script's job.</summary>
/// <param name="PlanText">The text of a plan file, in place of the name of one on offer.</param>
internal sealed record ScriptStart(string? PlanText = null) : Arming;

/// <summary>A script's sign of life.</summary>
/// <param name="Script">The id that its job was given.</param>
/// <param name="Throttle">To hold, as a share of the ESC's whole range.</param>
/// <param name="TiltRad">To hold.</param>
/// <param name="Point">Takes a steady point, if there is one to take.</param>
/// <param name="Note">Is kept with that point.</param>
/// <param name="End">Ramps a hold down. It stops a plan as the stop button does.</param>
internal sealed record ScriptPoll(
    string Script, double? Throttle = null, double TiltRad = 0, bool Point = false, string? Note = null, bool End = false);

/// <summary>
/// The routes for programs that have no WebSocket. A script starts one job, through the same consent as a page, has control for the
/// length of it, and must keep polling. Like a page, it names no file. Unlike one, it cannot clear a trip.
/// </summary>
internal sealed class Scripts(RigSpec rig, Station station, Commands commands, Orders orders, DiskQueue diskQueue, Views views)
{
    // The results of so many jobs can still be asked for.
    private const int Remembered = 8;

    // A limit that /api/rig gave in single precision is still within that limit.
    private const double Rounding = 1e-6;

    private ImmutableList<(Page Script, Order Order)> jobs = [];

    public Task<object> Hold(ScriptStart start) => start.Plan is null && start.PlanText is null
        ? Start(start, script => Task.FromResult(orders.Manual(script, start.Unit)))
        : throw new InputException("plan", "does not go with a hold. Send it to /api/script/plan.");

    public Task<object> RunPlan(ScriptStart start) => start.Plan is null || start.PlanText is null
        ? Start(start, _ => diskQueue.RunAsync(() => orders.Calibrate(start.Plan, start.Unit, start.PlanText)))
        : throw new InputException("plan_text", "does not go with plan. Give one of them.");

    public Task<object> Poll(ScriptPoll poll)
    {
        (Page script, Order order) = Volatile.Read(ref jobs).Find(job => job.Script.Id == poll.Script);
        if (script is null)
        {
            throw new Refusal("No script has that id. Start with /api/script/hold or /api/script/plan.");
        }

        bool done = order.Done.IsCompleted;
        int before = order.Manual?.Book.Points.Count ?? 0;
        if (!done)
        {
            Obey(poll, script, order);
        }

        return Task.FromResult<object>(new
        {
            Done = done,
            Bench = views.State(station.Order),
            Points = order.Manual?.Book.Points.Skip(done ? 0 : before) ?? [],
            Outcome = done ? order.Outcome : null,
            Trip = done && order.Trip is { } trip ? new { trip.Cause, trip.Message } : null,
            Records = done ? order.Records.Select(record => record.ToJson()) : [],
        });
    }

    private static double Within(string key, double value, double low, double high) => value >= low - Rounding && value <= high + Rounding
        ? Math.Clamp(value, low, high)
        : throw new InputException(key, $"is {value:G6}, outside this rig's limits. Use a number from {low:G6} to {high:G6}.");

    private async Task<object> Start(ScriptStart start, Func<Page, Task<Order>> prepare)
    {
        var script = new Page { IsScript = true };
        Order order = await commands.Arm(start, script, prepare);
        ImmutableInterlocked.Update(ref jobs, known => [(script, order), .. known.Take(Remembered - 1)]);
        return new { Script = script.Id };
    }

    // A poll that is refused is no sign of life.
    private void Obey(ScriptPoll poll, Page script, Order order)
    {
        if (order.Manual is { } hold)
        {
            Drive(poll, script, hold);
        }
        else if (poll.End)
        {
            station.Stop();
        }
        else if (poll.Throttle is not null || poll.Point)
        {
            throw new InputException(poll.Point ? "point" : "throttle", "does not go with a plan. Leave it out, or start a hold.");
        }

        order.SinceScript?.Restart();
    }

    private void Drive(ScriptPoll poll, Page script, ManualDrive hold)
    {
        if (poll.End)
        {
            hold.Release();
            hold.HearSilently(script);
            return;
        }

        double throttle = poll.Throttle ?? throw new InputException("throttle", "is missing. Every poll of a hold gives it, or \"end\": true.");
        double tiltRad = Within("tilt_rad", poll.TiltRad, rig.Limits.MinTiltRad, rig.Limits.MaxTiltRad);
        hold.Hear(script, Within("throttle", throttle, 0, rig.Limits.MaxThrottle), tiltRad);
        if (poll.Point)
        {
            hold.TryTakePoint(poll.Note);
        }
    }
}
