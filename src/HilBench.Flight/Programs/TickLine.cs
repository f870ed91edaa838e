using System.Buffers;
using System.Text.Json;
using HilBench.Allocation;
using HilBench.Allocation.Geometry;

namespace HilBench.Flight.Programs;

/// <summary>Writes what a program is told each tick, as docs/your-code.md describes it. Only the first line allocates.</summary>
internal sealed class TickLine : IDisposable
{
    public const string WrenchKey = "wrench", TiltKey = "tilt_rad", SpeedKey = "speed_rad_s", PeriodKey = "period_s";
    public const string LostKey = "lost_rotors", StuckKey = "stuck_servos", StopKey = "stop_rotors", TiltRateKey = "drive_tilt_rad_s";
    public const string StateKey = "state", GyroKey = "angular_velocity_rad_s", AccelerometerKey = "specific_force_m_s2";

    private const int BytesPerArm = 1024, OtherBytes = 4096;

    private readonly Airframe airframe;
    private readonly ArrayBufferWriter<byte> buffer;
    private readonly Utf8JsonWriter json;
    private bool isFirst = true;

    public TickLine(Airframe airframe)
    {
        this.airframe = airframe;
        buffer = new ArrayBufferWriter<byte>(OtherBytes + (BytesPerArm * airframe.Arms.Count));
        json = new Utf8JsonWriter(buffer);
    }

    /// <returns>The line without its end. It holds until the next call.</returns>
    public ReadOnlySpan<byte> Write(in ControlInput input)
    {
        buffer.ResetWrittenCount();
        json.Reset();
        json.WriteStartObject();
        json.WriteNumber("time_s", input.TimeS);
        json.WriteNumber(PeriodKey, 1 / airframe.LoopRateHz);
        List(WrenchKey, input.Demand);
        List(TiltKey, input.TiltRad);
        List(SpeedKey, input.SpeedRadPerS);

        json.WriteStartObject(StateKey);
        Motion(input.Estimate);
        List(AccelerometerKey, input.AccelerometerMPerS2);
        json.WriteEndObject();

        json.WriteStartObject("reference");
        Motion(input.Reference.State);
        List("acceleration_m_s2", input.Reference.AccelerationMPerS2);
        List("angular_acceleration_rad_s2", input.Reference.AngularAccelerationRadPerS2);
        json.WriteEndObject();

        ArmsWhere(LostKey, input.Faults, static faults => (faults & ArmFaults.RotorLost) != 0);
        ArmsWhere(StuckKey, input.Faults, static faults => (faults & ArmFaults.ServoStuck) != 0);
        ArmsWhere(StopKey, input.Orders, static order => order.StopRotor);
        TiltRates(input.Orders);
        if (isFirst)
        {
            Describe();
        }

        isFirst = false;
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan;
    }

    public void Dispose() => json.Dispose();

    private void Describe()
    {
        var layout = new ArmLayout(airframe.Arms);
        json.WriteStartObject("airframe");
        json.WriteNumber("mass_kg", airframe.MassKg);
        json.WriteNumber("gravity_m_s2", airframe.GravityMPerS2);
        List("inertia_kg_m2", airframe.InertiaKgM2);
        json.WriteBoolean("can_push_sideways", layout.CanPushSideways);
        json.WriteStartArray("arms");
        foreach ((int index, Arm arm) in airframe.Arms.Index())
        {
            var effect = new ArmEffect(arm);
            json.WriteStartObject();
            List("lateral", effect.Lateral);
            List("vertical", effect.Vertical);
            NumberOrNull("servo", layout.FirstOnServo(index));
            NumberOrNull("min_tilt_rad", arm.Unit.MinTiltRad);
            NumberOrNull("max_tilt_rad", arm.Unit.MaxTiltRad);
            NumberOrNull("max_speed_rad_s", arm.Unit.MaxSpeedRadPerS);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private void Motion(in BodyState body)
    {
        List("position_m", body.PositionM);
        List("velocity_m_s", body.VelocityMPerS);
        List("attitude_wxyz", [body.Attitude.W, body.Attitude.V.X, body.Attitude.V.Y, body.Attitude.V.Z]);
        List(GyroKey, body.AngularVelocityRadPerS);
    }

    private void ArmsWhere<T>(string key, ReadOnlySpan<T> arms, Func<T, bool> holds)
    {
        json.WriteStartArray(key);
        for (int arm = 0; arm < arms.Length; arm++)
        {
            if (holds(arms[arm]))
            {
                json.WriteNumberValue(arm);
            }
        }

        json.WriteEndArray();
    }

    private void TiltRates(ReadOnlySpan<ArmOrder> orders)
    {
        json.WriteStartArray(TiltRateKey);
        foreach (ArmOrder order in orders)
        {
            ValueOrNull(order.TiltRateRadPerS);
        }

        json.WriteEndArray();
    }

    private void NumberOrNull(string key, double? value)
    {
        json.WritePropertyName(key);
        ValueOrNull(value);
    }

    private void ValueOrNull(double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    private void List(string key, Vec3 vector) => List(key, [vector.X, vector.Y, vector.Z]);

    private void List(string key, in Wrench wrench) => List(key, [wrench.Fx, wrench.Fy, wrench.Fz, wrench.Mx, wrench.My, wrench.Mz]);

    private void List(string key, ReadOnlySpan<double> values)
    {
        json.WriteStartArray(key);
        foreach (double value in values)
        {
            ValueOrNull(value);
        }

        json.WriteEndArray();
    }
}
