using HilBench.Autopilots.Mavlink;
using HilBench.Flight;
using HilBench.Verdicts.Autopilots;

namespace HilBench.Autopilots.GroundStations;

/// <summary>The unattended flight: arm, take off, hover, step along x, y and z and in yaw, and land. Its times are simulated.</summary>
internal sealed class TestFlight(Autopilot autopilot, GroundStation station)
{
    private const double HeightM = 2, ArrivedWithinM = 0.25;
    private const double SettleS = 8, HoverS = 10, StepS = 6;

    // PX4 will arm while its estimate of the height is still drifting by decimetres.
    private const double EstimateSettlesS = 20;

    private const double ArmTimeoutS = 180, TakeOffTimeoutS = 30, LandTimeoutS = 60;
    private const double FlownAwayM = 5;
    private const double CommandPeriodS = 1, TargetPeriodS = 0.1;

    // MAV_MODE_FLAG_CUSTOM_MODE_ENABLED
    private const int CustomMode = 1;

    private double? estimateSinceS;
    private double stageAtS;
    private double commandAtS;
    private double targetAtS;

    public FlightStage Stage { get; private set; } = FlightStage.Arming;

    /// <summary>From where the vehicle stood.</summary>
    public Vec3 TargetM => new(
        Stage >= FlightStage.StepX ? FlightStages.StepM : 0,
        Stage >= FlightStage.StepY ? FlightStages.StepM : 0,
        HeightM + (Stage >= FlightStage.StepZ ? FlightStages.StepM : 0));

    public double TargetYawRad => Stage >= FlightStage.StepYaw ? FlightStages.StepRad : 0;

    /// <summary>Why it was given up, as a clause.</summary>
    public string? Failure { get; private set; }

    /// <param name="timeS">The flight's time.</param>
    /// <param name="positionM">The true position.</param>
    /// <param name="originM">Where the autopilot believed the vehicle to stand.</param>
    public void Step(double timeS, Vec3 positionM, Vec3 originM)
    {
        Failure ??= Objection(timeS - stageAtS, positionM);
        estimateSinceS ??= station.PositionM is null ? null : timeS;
        if (Stage == FlightStage.Arming && !(timeS - estimateSinceS >= EstimateSettlesS))
        {
            return;
        }

        if (IsStageOver(timeS - stageAtS, positionM))
        {
            (Stage, stageAtS, commandAtS, targetAtS) = (Stage + 1, timeS, timeS, timeS);
        }

        bool followsTargets = Stage < FlightStage.Landing && (Stage > FlightStage.TakeOff || !autopilot.NeedsTakeOffCommand);
        if (followsTargets && timeS >= targetAtS)
        {
            targetAtS = timeS + TargetPeriodS;
            station.SendTarget(originM + TargetM, TargetYawRad);
        }

        if (timeS >= commandAtS)
        {
            commandAtS = timeS + CommandPeriodS;
            RepeatCommand();
        }
    }

    private bool IsStageOver(double inStageS, Vec3 positionM) => Stage switch
    {
        FlightStage.Arming => station.IsArmed,
        FlightStage.TakeOff => positionM.Z > HeightM - ArrivedWithinM,
        FlightStage.Settling => inStageS >= SettleS,
        FlightStage.Hover => inStageS >= HoverS,
        FlightStage.Landing => false,
        _ => inStageS >= StepS,
    };

    private void RepeatCommand()
    {
        switch (Stage)
        {
            // It is armed only in the mode that follows targets. That may take a few tries, as its estimates settle.
            case FlightStage.Arming when station.LastAccepted != MavCommand.SetMode:
                station.Command(MavCommand.SetMode, CustomMode, autopilot.GuidedMode);
                break;
            case FlightStage.Arming:
                station.Command(MavCommand.Arm, 1);
                break;
            case FlightStage.TakeOff when autopilot.NeedsTakeOffCommand && station.LastAccepted != MavCommand.TakeOff:
                station.Command(MavCommand.TakeOff, param7: HeightM);
                break;
            case FlightStage.Landing when station.LastAccepted != MavCommand.Land:
                station.Command(MavCommand.Land);
                break;
        }
    }

    private string? Objection(double inStageS, Vec3 positionM) => Stage switch
    {
        _ when station.IsAnotherVehicle =>
            $"the vehicle at {station.Address} is not the simulated one, as its clock differs, so it was sent no order. Check --mavlink",
        FlightStage.Arming when inStageS > ArmTimeoutS && !station.IsHeard => $"no {autopilot.Name} answered at {station.Address}. Check --mavlink",
        FlightStage.Arming when inStageS > ArmTimeoutS => $"it did not arm in {ArmTimeoutS} s{Reason()}",
        FlightStage.TakeOff when inStageS > TakeOffTimeoutS => $"it did not reach {HeightM} m in {TakeOffTimeoutS} s{Reason()}",
        FlightStage.Landing when inStageS > LandTimeoutS => $"it did not land and disarm in {LandTimeoutS} s{Reason()}",
        _ when (positionM - TargetM).Length > FlownAwayM => $"it flew more than {FlownAwayM} m from its target",
        _ => null,
    };

    private string Reason() => station.Warning is { } warning ? $". Its last warning was \"{warning}\"" : ". Its console may say why";
}
