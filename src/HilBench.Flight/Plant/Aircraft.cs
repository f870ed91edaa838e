using HilBench.Allocation;
using HilBench.Allocation.Geometry;

namespace HilBench.Flight;

/// <summary>The plant: the body and its arms as they truly move, whatever a controller believes.</summary>
internal sealed class Aircraft
{
    private readonly Airframe airframe;
    private readonly double period;
    private readonly Ground? ground;
    private readonly Wind? wind;

    /// <param name="setup">Gives the airframe, and how it differs from what is believed.</param>
    /// <param name="body">The state at the start.</param>
    /// <param name="force">The force that bears the body at the start.</param>
    /// <param name="start">Each arm starts at its setpoints.</param>
    public Aircraft(FlightSetup setup, in BodyState body, Vec3 force, ControlOutput start)
    {
        (airframe, period) = (setup.Airframe, 1 / setup.Airframe.LoopRateHz);
        FlightConditions conditions = airframe.Conditions;
        UnitModel[] units = TrueUnits(setup);
        ArmLayout layout = airframe.Layout();
        Servos = [.. layout.Servos.Select(turned => new PlantServo(
            turned[0],
            units[turned[0]] with { MinTiltRad = turned.Max(i => units[i].MinTiltRad), MaxTiltRad = turned.Min(i => units[i].MaxTiltRad) },
            conditions.HabitsOf(turned[0]).BacklashRad,
            start.TiltRad[turned[0]],
            period))];
        Arms = [.. airframe.Arms.Select((arm, i) => new PlantArm(
            arm with { Unit = units[i] },
            Array.Find(Servos, servo => servo.FirstArm == layout.FirstOnServo(i)),
            start.SpeedRadPerS[i],
            period,
            conditions.HabitsOf(i).SlowingGainPerS) { IsExternal = setup.ExternalArms.Contains(i) })];
        ground = setup.Trajectory.StartsOnGround ? new Ground(airframe, period) : null;
        wind = conditions.Air.DragAreaM2 == default ? null : new Wind(conditions.Air, setup.Seed, period);
        Battery = conditions.Battery is { } pack ? new PlantBattery(pack, ground is null ? airframe.HoverPowerW : 0, period) : null;
        (Body, SpecificForceMPerS2, IsOnGround) = (body, 1 / airframe.MassKg * force, ground is not null);
    }

    public PlantArm[] Arms { get; }

    public PlantServo[] Servos { get; }

    /// <summary>Null where each unit keeps its own voltage.</summary>
    public PlantBattery? Battery { get; }

    public BodyState Body { get; private set; }

    /// <summary>What a perfect accelerometer read over the last tick.</summary>
    public Vec3 SpecificForceMPerS2 { get; private set; }

    /// <summary>Electrical, of all rotors together.</summary>
    public double PowerW { get; private set; }

    public bool IsOnGround { get; private set; }

    /// <summary>The speed at which the body met the ground in the last tick; zero in any other tick.</summary>
    public double TouchSpeedMPerS { get; private set; }

    public void Break(int arm, ArmFaults faults)
    {
        Arms[arm].IsLost |= (faults & ArmFaults.RotorLost) != 0;
        Arms[arm].Servo?.IsStuck |= (faults & ArmFaults.ServoStuck) != 0;
    }

    public void Advance(ReadOnlySpan<double> tiltCommand, ReadOnlySpan<double> speedCommand)
    {
        foreach (PlantServo servo in Servos)
        {
            servo.Advance(tiltCommand[servo.FirstArm]);
        }

        Wrench wrench = default;
        double steadyPower = PowerW = 0;
        for (int i = 0; i < Arms.Length; i++)
        {
            wrench += Arms[i].Advance(speedCommand[i], Battery);
            if (airframe.Conditions.RotorReaction == true)
            {
                wrench += Arms[i].Reaction();
            }

            PowerW += Arms[i].PowerW;
            steadyPower += Arms[i].SteadyPowerW;
        }

        Battery?.Draw(PowerW, steadyPower);
        wrench += Wrenches.Of(wind?.Drag(Body) ?? default, wrench.Force().Cross(airframe.Conditions.CentreOfMassM));
        bool wasOnGround = IsOnGround;
        if (wasOnGround)
        {
            wrench += ground!.Reaction(Body, wrench);
        }

        SpecificForceMPerS2 = 1 / airframe.MassKg * wrench.Force();
        Body = RigidBody.Advance(airframe, Body, wrench, period);
        IsOnGround = ground is not null && ground.Touches(Body);
        TouchSpeedMPerS = IsOnGround && !wasOnGround ? Body.VelocityMPerS.Length : 0;
    }

    private static UnitModel[] TrueUnits(FlightSetup setup)
    {
        IReadOnlyList<UnitModel> units = setup.PlantUnits ?? [.. setup.Airframe.Arms.Select(arm => arm.Unit)];
        Require.That(units.Count == setup.Airframe.Arms.Count, "The plant needs one unit model for each arm.");
        units.ToList().ForEach(unit => unit.Validate());

        // A rig's arm is drawn for too, so that the others are the same with a rig and without.
        var noise = new Noise(setup.Seed, NoiseStream.Scatter);
        UnitScatter scatter = setup.Airframe.Conditions.Scatter;
        UnitModel[] drawn = [.. units.Select(unit => unit with
        {
            ThrustCoefficient = unit.ThrustCoefficient * (1 + noise.Uniform(scatter.Thrust)),
            DragCoefficient = unit.DragCoefficient * (1 + noise.Uniform(scatter.Drag)),
            RotorGainPerS = unit.RotorGainPerS / (1 + noise.Uniform(scatter.Lag)),
            ServoGainPerS = unit.ServoGainPerS / (1 + noise.Uniform(scatter.Lag)),
        })];
        return [.. drawn.Select((unit, arm) => setup.ExternalArms.Contains(arm) ? units[arm] : unit)];
    }
}
