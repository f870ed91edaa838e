using HilBench.Autopilots.Links;
using HilBench.Devices.Timing;
using HilBench.Flight;
using HilBench.Identification.Exports;
using HilBench.Verdicts.Runs;

namespace HilBench.Autopilots.Flights;

/// <summary>The autopilot as what decides a flight's setpoints: each step sends it the sensors, and takes its outputs.</summary>
internal sealed class AutopilotController(SimulatorLink link, ThrottledAirframe frame, IClock wall, double answerTimeoutS) : IFlightController
{
    /// <summary>In real time, an autopilot that has not answered for this long is taken to be gone.</summary>
    public const double SilenceS = 0.5;

    // A wait is cut into pieces, so that Ctrl-C ends it.
    private const long LongestWaitMicros = 50_000;

    private readonly VehicleServo[] servos = [.. frame.Vehicle.Servos.Where(servo => servo.Output < SimulatorLink.MaxOutputs)];
    private readonly double[] throttles = new double[frame.Maps.Count];
    private readonly double[] tilts = new double[frame.Maps.Count];
    private readonly Imu imu = new();
    private bool hasDisarmed;

    /// <summary>When the next step goes on without its answer, by the wall clock. Null waits, up to the timeout.</summary>
    public long? DeadlineMicros { get; set; }

    /// <summary>Ends a wait.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>For the throttle maps. NaN is the voltage of the calibration.</summary>
    public double SupplyV { get; set; } = double.NaN;

    /// <summary>Called as soon as new commands can be read. It must not block.</summary>
    public Action? Answered { get; set; }

    /// <summary>It has begun to drive the motors.</summary>
    public bool HasArmed { get; private set; }

    public long LateSteps { get; private set; }

    public double LongestHoldS { get; private set; }

    public ReadOnlySpan<double> Throttles => throttles;

    /// <summary>Any thread may call this. A disarm leaves it as it was, so that the rig ramps down from there.</summary>
    public (double Throttle, double TiltRad) CommandOf(int arm) => (Volatile.Read(ref throttles[arm]), Volatile.Read(ref tilts[arm]));

    public void Step(in ControlInput input, ControlOutput output)
    {
        link.Send(imu.Read(input, 1 / link.RateHz));
        AwaitAnswer();
        if (link.UnansweredS > 0 && link.Fault is null)
        {
            Hold();
        }

        output.Failure = link.Fault?.Message ?? (Cancellation.IsCancellationRequested ? Trip.ByOperator.Message : null);
        output.IsComplete = hasDisarmed;
        for (int arm = 0; arm < throttles.Length; arm++)
        {
            (output.SpeedRadPerS[arm], output.TiltRad[arm]) = (frame.Maps[arm].Speed(throttles[arm], SupplyV), tilts[arm]);
        }
    }

    private void AwaitAnswer()
    {
        long giveUpAt = DeadlineMicros ?? (wall.NowMicros + Micros.FromSeconds(answerTimeoutS));
        for (int packets = 0; link.UnansweredS > 0 && link.Fault is null && !Cancellation.IsCancellationRequested;)
        {
            long left = giveUpAt - wall.NowMicros;
            Received received = link.Receive(Math.Clamp(left, 0, LongestWaitMicros));
            if (received == Received.Answer)
            {
                Take();
            }
            else if (received == Received.Other && ++packets > SimulatorLink.MostPacketsInStep)
            {
                link.FailAsFlooded();
            }
            else if (received == Received.Nothing && left <= 0)
            {
                return;
            }
        }
    }

    private void Hold()
    {
        if (Cancellation.IsCancellationRequested)
        {
            return;
        }

        (LateSteps, LongestHoldS) = (LateSteps + 1, Math.Max(LongestHoldS, link.UnansweredS));
        if (DeadlineMicros is null || link.UnansweredS > SilenceS)
        {
            link.Fail(TripCause.ControllerSilent, $"did not answer for {(DeadlineMicros is null ? answerTimeoutS : SilenceS)} s. See its console.");
        }
    }

    private void Take()
    {
        if (FirstUnusableOutput() is { } unusable)
        {
            link.Fail(TripCause.ControllerFault, $"sent {link.Outputs[unusable]:G6} on output {unusable + 1}, which is no command. See its console.");
            return;
        }

        bool isArmed = link.IsArmed(throttles.Length);
        (hasDisarmed, HasArmed) = (hasDisarmed || (HasArmed && !isArmed), HasArmed || isArmed);
        if (!isArmed || hasDisarmed)
        {
            return;
        }

        for (int arm = 0; arm < throttles.Length; arm++)
        {
            Volatile.Write(ref throttles[arm], link.Throttle(arm));
        }

        foreach (VehicleServo servo in servos)
        {
            foreach (int arm in servo.Rotors)
            {
                Volatile.Write(ref tilts[arm], servo.TravelRad * link.Position(servo.Output));
            }
        }

        Answered?.Invoke();
    }

    private int? FirstUnusableOutput()
    {
        for (int output = 0; output < throttles.Length + servos.Length; output++)
        {
            if (double.IsNaN(output < throttles.Length ? link.Throttle(output) : link.Position(output)))
            {
                return output;
            }
        }

        return null;
    }
}
