using HilBench.Bench.Rigs;
using HilBench.Bench.Safety;
using HilBench.Bench.Sensing;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Logs;

namespace HilBench.Bench.Loop;

/// <summary>A connected rig. One thread owns it; it ticks only inside <see cref="Idle"/>, <see cref="Tare"/> and <see cref="Run"/>.</summary>
internal sealed class TestBench : IDisposable
{
    private const double TareS = 0.4;

    private TestBench(RigSpec rig, IHardware hardware, BenchArm[] arms, SensorSet rigSensors, DeviceInbox[] inboxes, IDevice[] devices)
    {
        (Rig, Hardware, Arms, RigSensors, Inboxes, Devices) = (rig, hardware, arms, rigSensors, inboxes, devices);
        Supervisor = new Supervisor(rig, arms, rigSensors, devices);
        Metronome = new Metronome(hardware.Clock, rig.LoopPeriodMicros);
        IsVirtual = hardware.IsVirtual || devices.Any(device => device.IsVirtual);
    }

    public RigSpec Rig { get; }

    public IHardware Hardware { get; }

    public BenchArm[] Arms { get; }

    /// <summary>Those that belong to no arm.</summary>
    public SensorSet RigSensors { get; }

    /// <summary>In the order of the rig file. Read them; only the supervisor commands them.</summary>
    public IDevice[] Devices { get; }

    public Supervisor Supervisor { get; }

    public Metronome Metronome { get; }

    /// <summary>Any part of it is virtual, so its figures are no measurement of hardware.</summary>
    public bool IsVirtual { get; }

    public Phase Phase { get; internal set; }

    /// <summary>Called on the loop's thread at the end of each tick, with its time. It must not block.</summary>
    public Action<long>? Ticked { get; set; }

    internal DeviceInbox[] Inboxes { get; }

    /// <summary>Opens every device and leaves it stopped. The bench owns <paramref name="hardware"/> from here on.</summary>
    /// <exception cref="DeviceException">A device is absent, silent or unsuitable.</exception>
    public static TestBench Connect(RigSpec rig, IHardware hardware)
    {
        BenchArm[] arms = [.. rig.Arms.Select((_, index) => new BenchArm(rig, index))];
        var rigSensors = new SensorSet(rig, SensorRole.WholeRig);
        DeviceInbox[] inboxes = [.. rig.Devices.Select(device => new DeviceInbox(device, arms, rigSensors, hardware.Clock))];
        var devices = new List<IDevice>();
        try
        {
            foreach ((DeviceSettings settings, DeviceInbox inbox) in rig.Devices.Zip(inboxes))
            {
                devices.Add(settings.Open(hardware, inbox));
            }
        }
        catch
        {
            devices.ForEach(device => device.Dispose());
            hardware.Dispose();
            throw;
        }

        return new TestBench(rig, hardware, arms, rigSensors, inboxes, [.. devices]);
    }

    /// <summary>Ticks without arming, reading the sensors, for a time or until a condition holds.</summary>
    /// <returns>Whether the condition came to hold.</returns>
    public bool Idle(double seconds, Func<bool>? until = null)
    {
        Metronome.Restart();
        for (long end = Hardware.Clock.NowMicros + Micros.FromSeconds(seconds); Hardware.Clock.NowMicros < end;)
        {
            long now = BeginTick();
            Supervisor.Check(now);
            Supervisor.Send(now, []);
            EndTick(now);
            if (until?.Invoke() == true)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether an undriven rotor may be taken to stand still.</summary>
    public bool HasComeToRest(BenchArm arm) => Arms[arm.Index].Rest.HasCoastedOut;

    /// <summary>Takes the cells' zero. The rotors must be at rest.</summary>
    public void Tare()
    {
        Array.ForEach(Arms, arm => arm.Thrust.BeginTare());
        List<double>[] torques = [.. Arms.Select(_ => new List<double>())];
        Idle(TareS, () =>
        {
            Array.ForEach(Arms, arm => torques[arm.Index].Add(arm[Channel.Torque]?.Value ?? double.NaN));
            return false;
        });
        Array.ForEach(Arms, arm => arm.Thrust.EndTare());
        Array.ForEach(Arms, arm => arm.TorqueZeroNm = MathNet.Numerics.Statistics.Statistics.Median(torques[arm.Index].Where(double.IsFinite)));
    }

    /// <summary>Arms, runs the activity, stops, and watches the stop. Every way out of it, an exception too, commands the motors off.</summary>
    /// <exception cref="Files.InputException">The rig has no power cut and does not accept that risk.</exception>
    public RunSummary Run(RunRequest request)
    {
        using Stream log = request.Log;
        Rig.RequirePowerCut();
        using var journal = new Journal(request.Events, Hardware);
        return new ArmedRun(this, request, journal).Execute();
    }

    public void Dispose()
    {
        Supervisor.Disarm(Hardware.Clock.NowMicros);

        // Workers and queues carry the stop to the devices.
        Hardware.Clock.SleepUntil(Hardware.Clock.NowMicros + 20_000);
        Array.ForEach(Devices, device => device.Dispose());
        Hardware.Dispose();
    }

    internal long BeginTick()
    {
        long now = Metronome.Wait();
        foreach (IDevice device in Devices)
        {
            device.Poll(now);
        }

        foreach (BenchArm arm in Arms)
        {
            arm.Observe(now);
        }

        return now;
    }

    internal void EndTick(long nowMicros)
    {
        Ticked?.Invoke(nowMicros);
        Metronome.EndTick();
    }
}
