using HilBench.Bench.Rigs;
using HilBench.Bench.Sensing;
using HilBench.Devices;
using HilBench.Devices.Timing;

namespace HilBench.Bench.Safety;

internal enum BenchState
{
    Disarmed,
    Armed,

    /// <summary>Stopped for a cause. It stays so until a person clears it.</summary>
    Tripped,
}

/// <summary>The only way to an actuator. It bounds every command, and turns it into a stop unless the bench is armed.</summary>
internal sealed class Supervisor(RigSpec rig, BenchArm[] arms, SensorSet rigSensors, IDevice[] devices)
{
    private readonly ArmCommand[] allowed = new ArmCommand[arms.Length];
    private readonly double periodS = Micros.ToSeconds(rig.LoopPeriodMicros);
    private readonly SensorSet[] sensorSets = [.. arms.Select(arm => arm.SensorSet), rigSensors];
    private IGuard[] guards = [];
    private IGuard[] standbyGuards = [];
    private long startedAt;

    public BenchState State { get; private set; }

    public Trip? Trip { get; private set; }

    /// <summary>Watches the latest stop. Null until the bench has been armed and has stopped.</summary>
    public StopWatcher? Stop { get; private set; }

    /// <summary>A rotor was not seen to slow. That is a trip too, and lasts as long.</summary>
    public bool StopUnconfirmed { get; private set; }

    /// <summary>
    /// Set, from any thread, while a person's consent lets the bench arm without asking again. The e-stop and device faults then
    /// trip a disarmed bench too, so that one which comes and goes between two runs is not forgotten.
    /// </summary>
    public bool OnStandby
    {
        get => Volatile.Read(ref standbyGuards).Length > 0;
        set => Volatile.Write(ref standbyGuards, value ? [.. CreateStandbyGuards().Where(KeepGuard)] : []);
    }

    /// <summary>The step of a plan that is being run, for a trip's message.</summary>
    public string? PlanStep { get; set; }

    /// <summary>Chooses among the guards. Tests take one out, to prove that it is the one that catches its fault.</summary>
    internal Func<IGuard, bool> KeepGuard { get; set; } = _ => true;

    /// <summary>The start-up time is over, and throttle is let through.</summary>
    public bool HasStarted(long nowMicros) => State == BenchState.Armed && nowMicros >= startedAt;

    /// <summary>Arms a disarmed bench, unless a guard objects at once.</summary>
    public void Arm(long nowMicros)
    {
        if (State != BenchState.Disarmed)
        {
            return;
        }

        (guards, startedAt, Stop) = ([.. CreateGuards().Where(KeepGuard)], nowMicros + Micros.FromSeconds(rig.StartupS), null);
        Array.ForEach(sensorSets, set => Array.ForEach(set.All, sensor => sensor.ForgetBreach()));
        foreach (BenchArm arm in arms)
        {
            arm.Commanded(new ArmCommand(0, Math.Clamp(arm.TiltRad, rig.Limits.MinTiltRad, rig.Limits.MaxTiltRad)), 0);
        }

        if (FirstObjection(guards, nowMicros) is { } trip)
        {
            Halt(trip, nowMicros);
            return;
        }

        State = BenchState.Armed;
        foreach (IDevice device in devices)
        {
            device.Arm(nowMicros);
        }
    }

    /// <summary>Runs the guards on the tick's readings.</summary>
    public void Check(long nowMicros)
    {
        IGuard[] onDuty = State switch
        {
            BenchState.Armed => guards,
            BenchState.Disarmed => Volatile.Read(ref standbyGuards),
            _ => [],
        };
        if (FirstObjection(onDuty, nowMicros) is { } trip)
        {
            Halt(trip, nowMicros);
        }
    }

    /// <summary>Tells every device, once a tick, what is asked of it within the limits, or else to stop.</summary>
    public void Send(long nowMicros, ReadOnlySpan<ArmCommand> asked)
    {
        if (State != BenchState.Armed)
        {
            StopDevices(nowMicros);
            return;
        }

        SafetyLimits limits = rig.Limits;
        for (int i = 0; i < arms.Length; i++)
        {
            ArmCommand last = arms[i].Command;
            double throttle = HasStarted(nowMicros) && double.IsFinite(asked[i].Throttle) ? Math.Clamp(asked[i].Throttle, 0, limits.MaxThrottle) : 0;
            allowed[i] = new ArmCommand(
                Math.Clamp(throttle, last.Throttle - (periodS / limits.MinFallTimeS), last.Throttle + (periodS / limits.MinRiseTimeS)),
                double.IsFinite(asked[i].TiltRad) ? Math.Clamp(asked[i].TiltRad, limits.MinTiltRad, limits.MaxTiltRad) : last.TiltRad);
            arms[i].Commanded(allowed[i], periodS);
        }

        foreach (IDevice device in devices)
        {
            device.Drive(nowMicros, allowed);
        }
    }

    /// <summary>Stops at once and latches. The first cause is the one that is kept.</summary>
    public void Halt(Trip trip, long nowMicros)
    {
        trip = State == BenchState.Armed ? TripContext.AddTo(trip, arms, PlanStep) : trip;
        Disarm(nowMicros);
        Trip ??= trip with { TimeS = Micros.ToSeconds(nowMicros) };
        State = BenchState.Tripped;
    }

    /// <summary>Latches a stop that was commanded and not seen, so that nothing arms beside a rotor that may be out of control.</summary>
    public void HaltUnconfirmed(long nowMicros)
    {
        StopUnconfirmed = true;
        Halt(new Trip(TripCause.Uncommanded, RunSummary.StopUnconfirmed), nowMicros);
    }

    public void Disarm(long nowMicros)
    {
        StopDevices(nowMicros);
        if (State == BenchState.Armed)
        {
            (State, Stop) = (BenchState.Disarmed, new StopWatcher(arms, nowMicros));
            Array.ForEach(arms, arm => arm.Commanded(arm.Command with { Throttle = 0 }, 0));
        }
    }

    /// <summary>A person has seen the trip. This never arms.</summary>
    public void Clear()
    {
        if (State == BenchState.Tripped)
        {
            (State, Trip, StopUnconfirmed) = (BenchState.Disarmed, null, false);
            Array.ForEach(devices, device => device.ClearFault());
        }
    }

    private void StopDevices(long nowMicros)
    {
        foreach (IDevice device in devices)
        {
            device.Stop(nowMicros);
        }
    }

    private Trip? FirstObjection(IGuard[] onDuty, long nowMicros)
    {
        bool started = nowMicros >= startedAt;
        foreach (IGuard guard in onDuty)
        {
            if (guard.Check(nowMicros, started) is { } trip)
            {
                return trip;
            }
        }

        return null;
    }

    private IEnumerable<IGuard> CreateStandbyGuards()
    {
        foreach ((DeviceSettings settings, IDevice device) in rig.Devices.Zip(devices))
        {
            yield return new DeviceGuard(settings, device);
            if (SilenceGuard.AppliesTo(settings))
            {
                yield return new SilenceGuard(rig, settings, device);
            }
        }
    }

    // What a device says of itself comes first.
    private IEnumerable<IGuard> CreateGuards() =>
    [
        .. rig.Devices.Zip(devices, (settings, device) => new DeviceGuard(settings, device)),
        .. GuardSet.Of(arms, rigSensors),
    ];
}
