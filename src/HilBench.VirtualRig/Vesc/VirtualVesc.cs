using HilBench.Devices.Timing;
using HilBench.Devices.Vesc;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.Vesc;

/// <summary>One VESC's control of its motor, with the firmware's default limits. The e-stop is wired to its kill switch.</summary>
internal sealed class VirtualVesc(VescMotor wiring, int id, double timeoutS, VirtualWorld world)
{
    private const long FaultHoldMicros = 500_000;
    private const double RampErpmPerS = 25_000;
    private const double MinErpm = 900;
    private const double MinDuty = 0.03;
    private const double MaxDuty = 0.95;

    // What mc_interface.c puts in the place of a reading that cannot be a temperature.
    private const double OpenThermistorCelsius = -100;

    // timeout.c works its flag out, and releases the motor, only this often.
    private const long TimeoutCheckMicros = 10_000;

    private readonly VirtualUnit unit = world.Units[wiring.Arm];
    private readonly SupplyWatch supply = new(1_000_000, world.Units[wiring.Arm]);
    private readonly long timeoutMicros = Micros.FromSeconds(timeoutS);
    private VescCommand mode = VescCommand.SetCurrent;
    private int setting;
    private double rampedErpm;
    private double integralA;
    private double currentSum;
    private int currentSamples;
    private int fault;
    private long faultEndsAt;
    private long nextTimeoutCheckAt;
    private bool timedOut;

    public int Id => id;

    /// <summary>At first it has been on for a minute, with no command.</summary>
    public long FedAt { get; set; } = -60_000_000;

    public bool IsAwake => supply.IsAwake(world.NowMicros) && unit.Motor.Powered;

    public void Set(VescCommand command, int argument, long nowMicros)
    {
        if (command != mode)
        {
            (rampedErpm, integralA) = (unit.Motor.SpeedRadPerS * wiring.ErpmPerRadPerS, 0);
        }

        (mode, setting, FedAt) = (command, argument, nowMicros);
    }

    public void Step(long nowMicros)
    {
        if (unit.Motor.SupplyV is > 57 or < 8)
        {
            (fault, faultEndsAt) = (unit.Motor.SupplyV > 57 ? 1 : 2, nowMicros + FaultHoldMicros);
        }

        fault = nowMicros < faultEndsAt ? fault : 0;
        bool isChecked = nowMicros >= nextTimeoutCheckAt;
        if (isChecked)
        {
            nextTimeoutCheckAt = nowMicros + TimeoutCheckMicros;
            timedOut = timeoutMicros > 0 && nowMicros - FedAt > timeoutMicros;
        }

        if (supply.JustDipped(nowMicros) || (isChecked && timedOut) || fault != 0 || world.EmergencyStopOpen)
        {
            (mode, setting) = (VescCommand.SetCurrent, 0);
        }

        unit.Motor.Throttle = mode switch
        {
            VescCommand.SetDuty => Math.Clamp(setting / 100_000.0, MinDuty, MaxDuty),
            VescCommand.SetCurrent when setting > 0 => DutyFor(setting / 1000.0),
            VescCommand.SetErpm when setting >= MinErpm => DutyFor(SpeedLoop()),
            _ => 0,
        };
        currentSum += unit.Sensors.Read(Channel.Current);
        currentSamples++;
    }

    /// <summary>A field of a values reply. Taking the current starts its next average.</summary>
    public double Take(VescField field)
    {
        if (field == VescField.InputCurrent)
        {
            double mean = currentSamples > 0 ? currentSum / currentSamples : unit.Sensors.Read(Channel.Current);
            (currentSum, currentSamples) = (0, 0);
            return mean;
        }

        return field switch
        {
            VescField.FetTemperature => unit.Heat.EscK - Channels.ZeroCelsiusK,
            VescField.MotorTemperature => wiring.HasThermistor ? unit.Heat.WindingK - Channels.ZeroCelsiusK : OpenThermistorCelsius,
            VescField.MotorCurrent or VescField.QuadratureCurrent => unit.Motor.WindingCurrentA,
            VescField.Duty => unit.Motor.Throttle,
            VescField.Erpm => unit.Sensors.Read(Channel.Speed) * wiring.ErpmPerRadPerS,
            VescField.InputVoltage => unit.Sensors.Read(Channel.Voltage),
            VescField.Fault => fault,
            VescField.ControllerId => id,
            VescField.Status => (timedOut ? VescValues.TimedOut : 0) | (world.EmergencyStopOpen ? VescValues.KillSwitch : 0),
            _ => 0,
        };
    }

    private double DutyFor(double windingA) =>
        Math.Clamp(
            ((unit.Motor.SpeedRadPerS / unit.Truth.SpeedConstant) + (windingA * unit.Truth.WindingOhms)) / unit.Motor.SupplyV, MinDuty, MaxDuty);

    // A PI loop, tuned to this rotor for a bandwidth of 25 rad/s.
    private double SpeedLoop()
    {
        const double dt = VirtualUnit.StepS, bandwidth = 25;
        rampedErpm += Math.Clamp(setting - rampedErpm, -RampErpmPerS * dt, RampErpmPerS * dt);
        double error = (rampedErpm / wiring.ErpmPerRadPerS) - unit.Motor.SpeedRadPerS, limit = 1.5 * unit.Truth.EscCurrentLimitA;
        double proportional = bandwidth * unit.Truth.InertiaKgM2 * unit.Truth.SpeedConstant * error;
        integralA = Math.Clamp(integralA + (proportional * bandwidth / 4 * dt), -limit, limit);
        return proportional + integralA;
    }
}
