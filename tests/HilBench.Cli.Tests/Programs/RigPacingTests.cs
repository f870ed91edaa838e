using HilBench.Bench.ClosedLoop;
using HilBench.Flight;
using HilBench.Flight.Programs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Cli.Tests.Programs;

/// <summary>The rules for a rig that cannot wait, on the virtual clock, against a program whose delays are counted in ticks.</summary>
public sealed class RigPacingTests
{
    private const int TicksASecond = 200;

    [Test]
    public void A_late_answer_holds_the_last_command_and_is_counted()
    {
        var link = new ScriptedProgram(line => line == 50 ? 30 : 0);

        (FlightOutcome outcome, RunLog log) = Fly(link);

        double[] setpoints = log.Table(FlightLog.Arm).Column("speed_setpoint_rad_s");
        Assert.That((outcome.Verdict, (int)outcome.Figures["program"]["late_ticks"]), Is.EqualTo((FlightVerdict.Completed, 30)));
        Assert.That(setpoints[49..80].Distinct().Count(), Is.EqualTo(1));
        Assert.That(setpoints[80], Is.Not.EqualTo(setpoints[79]));
        Assert.That(outcome.Warnings, Has.One.Contains("late in 30"));
        Assert.That(link.Waits, Is.EqualTo(1), "Only the first answer, before arming, may be waited for.");
    }

    [Test]
    public void Silence_stops_the_rig_after_half_a_second()
    {
        (FlightOutcome outcome, _) = Fly(new ScriptedProgram(line => line == TicksASecond ? int.MaxValue : 0));

        Assert.That((outcome.Run.Trip?.Cause, outcome.Run.StopConfirmed), Is.EqualTo((TripCause.ControllerSilent, true)));
        Assert.That(outcome.Number("flown_s"), Is.EqualTo(1.5).Within(0.011));
    }

    [Test]
    public void A_program_that_gives_no_first_answer_never_arms_the_rig()
    {
        (FlightOutcome outcome, RunLog log) = Fly(new ScriptedProgram(_ => int.MaxValue));

        Assert.That(outcome.Run.Trip?.Cause, Is.EqualTo(TripCause.ControllerSilent));
        Assert.That(log.Events.Select(each => each.Text), Has.None.EqualTo("armed").And.Some.Contains("--allocator"));
    }

    [Test]
    public void A_tick_with_a_program_allocates_no_memory()
    {
        FlightSetup setup = Setup(new ScriptedProgram(_ => 0));
        var flight = new SimulatedFlight(setup);
        long Fly(int ticks)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int tick = 0; tick < ticks; tick++)
            {
                flight.Step();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Fly(10);

        Assert.That((Fly(TicksASecond), flight.Status), Is.EqualTo((0, FlightStatus.Flying)));
    }

    private static FlightSetup Setup(ScriptedProgram link)
    {
        FlightSetup hover = Shipped.Flight("hover");
        return hover with
        {
            Method = new ProgramMethod(new ProgramCommand("scripted", "", []), () => link),
            Airframe = hover.Airframe with { MaxPositionErrorM = 1e3, MaxAttitudeErrorRad = 4 },
        };
    }

    private static (FlightOutcome Outcome, RunLog Log) Fly(ScriptedProgram link)
    {
        using var rig = VirtualBench.Open();
        var flight = new RigFlight(rig.Bench, Setup(link), [Shipped.Calibration]);
        using IDisposable program = flight.StartProgram(inRealTime: true);
        RunLog log = rig.Run(flight).Log;
        return (FlightOutcome.Of(log), log);
    }

    /// <summary>Holds about the hover speed, and moves it a little with each answer.</summary>
    /// <param name="lateTicks">How often it is found not to have answered a line, by the line's number from 0.</param>
    private sealed class ScriptedProgram(Func<int, int> lateTicks) : IProgramLink
    {
        private int line = -1, left;

        public int Waits { get; private set; }

        public string Failure => null;

        public ReadOnlySpan<byte> Answer => line % 2 == 0
            ? """{"tilt_command_rad":[0,0,0,0,0,0],"speed_command_rad_s":[607,607,607,607,607,607]}"""u8
            : """{"tilt_command_rad":[0,0,0,0,0,0],"speed_command_rad_s":[608,608,608,608,608,608]}"""u8;

        public void Send(ReadOnlySpan<byte> text) => left = lateTicks(++line);

        public bool Await(TimeSpan timeout)
        {
            Waits += timeout > TimeSpan.Zero ? 1 : 0;
            return left-- <= 0;
        }

        public void Dispose()
        {
        }
    }
}
