namespace HilBench.Flight;

/// <summary>A value with its first two derivatives in time, which the arithmetic carries along exactly.</summary>
internal readonly record struct Signal(double Value, double Rate = 0, double Acceleration = 0)
{
    public Signal Sine
    {
        get
        {
            (double sin, double cos) = Math.SinCos(Value);
            return new Signal(sin, cos * Rate, (cos * Acceleration) - (sin * Rate * Rate));
        }
    }

    public static Signal operator -(Signal a, Signal b) => new(a.Value - b.Value, a.Rate - b.Rate, a.Acceleration - b.Acceleration);

    public static Signal operator *(double k, Signal a) => new(k * a.Value, k * a.Rate, k * a.Acceleration);

    public static Signal operator *(Signal a, Signal b) => new(
        a.Value * b.Value,
        (a.Rate * b.Value) + (a.Value * b.Rate),
        (a.Acceleration * b.Value) + (2 * a.Rate * b.Rate) + (a.Value * b.Acceleration));

    /// <summary>Rises from 0 to 1 over <paramref name="span"/>, with no jump in rate or acceleration.</summary>
    public static Signal Ease(double time, double span)
    {
        double x = Math.Clamp(time / span, 0, 1);
        return new Signal(
            x * x * x * (10 + (x * ((6 * x) - 15))), 30 * x * x * (1 - x) * (1 - x) / span, 60 * x * (1 - x) * (1 - (2 * x)) / (span * span));
    }

    /// <summary>As <see cref="Ease"/>, with no jump in jerk either, which a body that banks would need a jump in its rate to follow.</summary>
    public static Signal SmoothEase(double time, double span)
    {
        double x = Math.Clamp(time / span, 0, 1), bump = x * (1 - x);
        return new Signal(
            x * x * x * x * (35 + (x * ((x * (70 - (20 * x))) - 84))), 140 * bump * bump * bump / span, 420 * bump * bump * (1 - (2 * x)) / (span * span));
    }

    /// <summary>A clock whose pace is <see cref="Ease"/>.</summary>
    public static Signal EasedClock(double time, double span)
    {
        double x = Math.Clamp(time / span, 0, 1);
        Signal pace = Ease(time, span);
        return new Signal((span * x * x * x * x * (2.5 + (x * (x - 3)))) + Math.Max(0, time - span), pace.Value, pace.Rate);
    }
}

/// <summary>An attitude built from turns about the body's axes, with its angular velocity and acceleration in the body frame.</summary>
internal readonly record struct Turning(Rotation Attitude, Vec3 Rate, Vec3 Acceleration)
{
    public static Turning Level => new(Rotation.Identity, default, default);

    public static Turning Euler(Signal roll, Signal pitch, Signal yaw) =>
        Level.Then(Vec3.UnitZ, yaw).Then(Vec3.UnitY, pitch).Then(Vec3.UnitX, roll);

    public Turning Then(Vec3 axis, Signal angle)
    {
        Rotation turn = Rotation.About(axis, angle.Value);
        Vec3 carried = turn.Inverse.Apply(Rate), added = angle.Rate * axis;
        return new Turning(
            Attitude * turn, carried + added, turn.Inverse.Apply(Acceleration) + (angle.Acceleration * axis) + carried.Cross(added));
    }

    public Reference At(Signal x = default, Signal y = default, Signal z = default) => new(
        new BodyState(new Vec3(x.Value, y.Value, z.Value), new Vec3(x.Rate, y.Rate, z.Rate), Attitude, Rate),
        new Vec3(x.Acceleration, y.Acceleration, z.Acceleration),
        Acceleration);
}
