using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>The plant: the body and its arms as they truly move, whatever a controller believes.</summary>
internal sealed class Aircraft
{
    private readonly Airframe airframe;
    private readonly double period;
    private readonly Ground? ground;

    /// <param name="setup">Gives the airframe, and how it differs from what is believed.</param>
    /// <param name="body">The state at the start.</param>
    /// <param name="force">The force that bears the body at the start.</param>
    /// <param name="start">Each arm starts at its setpoints.</param>
    public Aircraft(FlightSetup setup, in BodyState body, Vec3 force, ControlOutput start)
    {
        (airframe, period) = (setup.Airframe, 1 / setup.Airframe.LoopRateHz);
        IReadOnlyList<UnitModel> units = setup.PlantUnits ?? [.. airframe.Arms.Select(arm => arm.Unit)];
        Require.That(units.Count == airframe.Arms.Count, "The plant needs one unit model for each arm.");
        units.ToList().ForEach(unit => unit.Validate());
        Arms = [.. airframe.Arms.Select((arm, i) =>
            new PlantArm(arm with { Unit = units[i] }, setup.ExternalArms.Contains(i), start.TiltRad[i], start.SpeedRadPerS[i], period))];
        ground = setup.Trajectory.StartsOnGround ? new Ground(airframe, period) : null;
        (Body, SpecificForceMPerS2, IsOnGround) = (body, 1 / airframe.MassKg * force, ground is not null);
    }

    public PlantArm[] Arms { get; }

    public BodyState Body { get; private set; }

    /// <summary>What a perfect accelerometer read over the last tick.</summary>
    public Vec3 SpecificForceMPerS2 { get; private set; }

    /// <summary>Electrical, of all rotors together.</summary>
    public double PowerW { get; private set; }

    public bool IsOnGround { get; private set; }

    /// <summary>The speed at which the body met the ground in the last tick; zero in any other tick.</summary>
    public double TouchSpeedMPerS { get; private set; }

    public void Advance(ReadOnlySpan<double> tiltCommand, ReadOnlySpan<double> speedCommand)
    {
        Wrench wrench = default;
        PowerW = 0;
        for (int i = 0; i < Arms.Length; i++)
        {
            wrench += Arms[i].Advance(tiltCommand[i], speedCommand[i]);
            PowerW += Arms[i].PowerW;
        }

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
}
