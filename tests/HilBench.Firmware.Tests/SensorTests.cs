using HilBench.Devices.BenchBoard;
using HilBench.Firmware.Tests.Emulation;

namespace HilBench.Firmware.Tests;

public sealed class SensorTests
{
    [Test]
    public void The_tachometers_period_is_right_to_a_tick([Values(4.5, 30.52, 199, 1143, 7001, 30_000)] double edgesPerSecond)
    {
        using var board = new ProbedBoard();

        board.Spin(edgesPerSecond);
        board.Wait(700_000);

        Assert.That(board.Telemetry.TakeLast(40).Select(frame => (double)frame.TachPeriod), Is.All.EqualTo(2e6 / edgesPerSecond).Within(1.5));
    }

    [Test]
    public void A_rotor_that_jams_is_seen_to_slow_at_once_and_to_stand_after_250_ms()
    {
        using var board = new ProbedBoard();
        board.Spin(1000);
        board.Wait(50_000);

        board.Spin(0);
        board.Wait(20_000);
        Assert.That(board.Latest.TachPeriod / 2, Is.InRange(14_000, 21_000));

        board.Wait(240_000);
        Assert.That(board.Latest.TachPeriod, Is.Zero);
    }

    [Test]
    public void A_storm_on_the_tachometers_wire_reads_as_overspeed_and_hangs_nothing()
    {
        using var board = new ProbedBoard();
        board.Arm(ProbedBoard.Usual with { MinTachPeriod = 2_000_000 / 30_000 });

        board.Spin(500_000);
        board.Drive(3000, 3000, 100_000);

        Assert.That((board.Uno.RelayClosed, board.Latest.StopCause), Is.EqualTo((false, BoardStopCause.Speed)));
        Assert.That((board.Uno.Counters.Resets, board.Missed), Is.EqualTo((0, 0)));
    }

    [TestCase(1, 512, 1023)]
    [TestCase(1023, 0, 333)]
    public void Each_analog_pin_has_its_own_field(int voltage, int current, int angle)
    {
        using var board = new ProbedBoard();

        board.Uno.Inputs = new Inputs { VoltageCode = voltage, CurrentCode = current, AngleCode = angle };
        board.Wait(11_000);

        Assert.That((board.Latest.Voltage, board.Latest.Current, board.Latest.Angle), Is.EqualTo((voltage * 64, current * 64, angle * 64)));
    }

    [TestCase(0x123456, -0x123456)]
    [TestCase(-8_388_608, 8_388_607)]
    [TestCase(0, -1)]
    public void Both_cells_are_read_whole_once_for_each_conversion(int thrust, int torque)
    {
        using var board = new ProbedBoard { CellCounts = (thrust, torque) };
        board.Spin(7001);
        board.Arm();
        board.Telemetry.Clear();

        board.Drive(3000, 3000, 500_000);

        Assert.That(board.Telemetry.Skip(1).Select(frame => (frame.Thrust, frame.Torque)), Is.All.EqualTo((thrust, torque)));
        Assert.That(board.Telemetry.Count(frame => frame.Status.HasFlag(BoardStatus.NewThrust)), Is.EqualTo(40).Within(1));
        Assert.That(board.Telemetry.Count(frame => frame.Status.HasFlag(BoardStatus.NewTorque)), Is.EqualTo(40).Within(1));

        // The datasheet allows a clock pulse of 0.2 to 50 µs.
        Assert.That(board.Uno.Micros(board.Uno.Counters.LongestCellClockCycles), Is.InRange(0.2, 2));
        Assert.That(board.Uno.Counters.StrayCellClocks, Is.Zero);
    }

    [Test]
    public void A_dead_HX711_is_reported_and_stalls_nothing([Values] bool thrustDies, [Values] bool stuckLow)
    {
        using var board = new ProbedBoard();
        Inputs working = board.Uno.Inputs;
        CellState death = stuckLow ? CellState.StuckLow : CellState.Unplugged;
        const BoardStatus dead = BoardStatus.ThrustCellDead | BoardStatus.TorqueCellDead;
        board.Arm();
        board.Drive(3000, 3000, 20_000);

        board.Uno.Inputs = thrustDies ? working with { Thrust = death } : working with { Torque = death };
        board.Drive(3000, 3000, 10_000);
        board.Telemetry.Clear();
        board.Drive(3000, 3000, 500_000);

        Assert.That(board.Latest.Status & dead, Is.EqualTo(thrustDies ? BoardStatus.ThrustCellDead : BoardStatus.TorqueCellDead));
        Assert.That(board.Telemetry.Count(frame => frame.Status.HasFlag(BoardStatus.NewThrust)),
            Is.EqualTo(thrustDies ? 0 : 40).Within(thrustDies ? 0 : 1));
        Assert.That(board.Telemetry.Count(frame => frame.Status.HasFlag(BoardStatus.NewTorque)),
            Is.EqualTo(thrustDies ? 40 : 0).Within(thrustDies ? 1 : 0));
        Assert.That(board.Telemetry, Has.Count.EqualTo(100).Within(1));
        Assert.That((board.SaysArmed, board.Missed, board.Latest.BadFrames), Is.EqualTo((true, 0, 0)));

        board.Uno.Inputs = working;
        board.Drive(3000, 3000, 20_000);
        Assert.That(board.Latest.Status & dead, Is.EqualTo(BoardStatus.None));
    }
}
