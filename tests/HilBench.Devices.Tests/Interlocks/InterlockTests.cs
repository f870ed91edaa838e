namespace HilBench.Devices.Tests.Interlocks;

public sealed class InterlockTests
{
    private const string Button = "{ type = 'e-stop', pin = 3 }";
    private const string Relay = "{ type = 'relay', pin = 4 }";
    private const string LowRelay = "{ type = 'relay', pin = 4, active_low = true }";
    private const string Heartbeat = "{ type = 'heartbeat', pin = 5 }";

    [TestCase(0.001, false)]
    [TestCase(0.002, true)]
    public void A_tap_on_the_e_stop_between_two_ticks_latches_and_a_spike_does_not(double seconds, bool latches)
    {
        using Wired rig = new Wired(Button).Open().Arm(0.1);

        rig.World.EmergencyStopOpen = true;
        rig.Hang(seconds).World.EmergencyStopOpen = false;

        Assert.That(rig.Hang(0.002).Run(0.1).Device.Fault?.Kind, latches ? Is.EqualTo(DeviceFaultKind.EmergencyStop) : Is.Null);
    }

    [TestCase(Button)]
    [TestCase("{ type = 'bench-board', port = 'a' }")]
    public void While_disarmed_a_tap_between_two_polls_shows_for_one_poll(string device)
    {
        using Wired rig = new Wired(device).Open();

        rig.World.EmergencyStopOpen = true;
        rig.Hang(0.05).World.EmergencyStopOpen = false;

        Assert.That(rig.Hang(0.05).Run(0.005).Device.Fault?.Kind, Is.EqualTo(DeviceFaultKind.EmergencyStop));
        Assert.That(rig.Run(0.005).Device.Fault, Is.Null);
    }

    [Test]
    public void An_e_stop_that_is_not_wired_reads_as_open_and_cannot_be_cleared()
    {
        using Wired rig = new Wired(Button, twins: "").Open();

        rig.Device.ClearFault();

        Assert.That(rig.Device.Fault.Kind, Is.EqualTo(DeviceFaultKind.EmergencyStop));
    }

    [Test]
    public void An_e_stop_that_is_no_longer_read_is_a_fault()
    {
        using Wired rig = new Wired(Button).Open().Arm(0.1);

        Assert.That(rig.Kill(0).Run(0.07).Device.Fault.Kind, Is.EqualTo(DeviceFaultKind.LinkLost));
    }

    [TestCase(Relay, 0.005)]
    [TestCase(LowRelay, 0.005)]
    [TestCase(Heartbeat, 0.1)]
    public void The_esc_has_power_only_while_armed(string device, double opensWithinS)
    {
        using Wired rig = new Wired(device).Open();
        Assert.That(rig.Unit.Motor.Powered, Is.False);

        rig.Arm(0.02);

        Assert.That(Enumerable.Range(0, 200).All(_ => rig.Run(0.005).Unit.Motor.Powered), Is.True);
        Assert.That(rig.Stop(opensWithinS).Unit.Motor.Powered, Is.False);
    }

    [Test]
    public void Connecting_and_closing_never_close_a_relay_even_for_a_moment([Values(Relay, LowRelay)] string device)
    {
        using var rig = new Wired(device);
        bool wasPowered = false;
        rig.Hang(0.005).Virtual.StartWorker("watch", 1, () => wasPowered |= rig.Unit.Motor.Powered);

        rig.Open().Dispose();
        rig.Hang(0.005);

        Assert.That(wasPowered, Is.False);
    }

    [Test]
    public void The_heartbeat_ends_with_the_loop_although_its_worker_lives()
    {
        using Wired rig = new Wired(Heartbeat).Open().Arm(0.5);
        int risingEdges = 0;
        rig.Virtual.Pins[5].Changed += rising => risingEdges += rising ? 1 : 0;

        rig.Hang(0.1);

        Assert.That((risingEdges, rig.Unit.Motor.Powered), Is.EqualTo((0, false)));
    }

    [TestCase(Relay, true)]
    [TestCase(Heartbeat, false)]
    public void Only_the_heartbeat_cuts_the_power_of_a_killed_host_and_only_it_claims_to(string device, bool powered)
    {
        using Wired rig = new Wired(device).Open().Arm(0.5).Kill(0.1);

        Assert.That((rig.Unit.Motor.Powered, rig.Settings[0].CutsPowerWithoutHost), Is.EqualTo((powered, !powered)));
    }
}
