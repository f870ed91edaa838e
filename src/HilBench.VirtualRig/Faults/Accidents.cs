using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.Faults;

/// <summary>Faults that strike in the middle of a run.</summary>
internal static class Accidents
{
    public static IReadOnlyDictionary<string, Action<VirtualWorld, VirtualUnit>> ByName { get; } =
        new Dictionary<string, Action<VirtualWorld, VirtualUnit>>
        {
            ["jammed-rotor"] = (_, unit) => unit.Motor.Jammed = true,
            ["desync"] = (_, unit) => unit.Motor.OutOfSync = true,
            ["lost-propeller"] = (_, unit) => unit.Motor.PropellerLost = true,
            ["short-circuit"] = (_, unit) => unit.Motor.Shorted = true,
            ["overheating-motor"] = (_, unit) => unit.Motor.HasShortedTurn = true,
            ["over-voltage"] = (_, unit) => unit.Motor.SupplyScale = 1.3,
            ["under-voltage"] = (_, unit) => unit.Motor.SupplyScale = 0.7,
            ["jammed-servo"] = (_, unit) => unit.Servo.Jammed = true,
            ["frozen-telemetry"] = (_, unit) => unit.Sensors.Frozen = true,
            ["dead-cell"] = (_, unit) => unit.Sensors.CellsDead = true,
            ["wild-sample"] = (_, unit) => unit.Sensors.SpoilOneSample(),
            ["device-restart"] = (_, unit) => unit.Brownouts++,
            ["emergency-stop"] = (world, _) => world.EmergencyStopOpen = true,
            ["cut-esc-wire"] = (_, unit) => unit.EscWireCut = true,
            ["link-loss"] = (world, _) => world.LinksCut = true,
            ["noisy-link"] = (world, _) => world.ByteErrorRate = 0.001,
        };
}
