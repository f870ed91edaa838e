using System.Text.Json.Nodes;
using HilBench.Devices.Dynamixel;
using HilBench.Devices.Kiss;
using HilBench.Devices.Vesc;

namespace HilBench.Devices.Tests.Serial;

/// <summary>Frames from vendors' manuals, from captures of real devices, and computed from the firmware's source.</summary>
public sealed class ProtocolVectorTests
{
    private static readonly Dictionary<string, VescField> VescFields = new()
    {
        ["fet_temp_C"] = VescField.FetTemperature,
        ["motor_temp_C"] = VescField.MotorTemperature,
        ["motor_current_A"] = VescField.MotorCurrent,
        ["input_current_A"] = VescField.InputCurrent,
        ["id_A"] = VescField.DirectCurrent,
        ["iq_A"] = VescField.QuadratureCurrent,
        ["duty"] = VescField.Duty,
        ["erpm"] = VescField.Erpm,
        ["voltage_V"] = VescField.InputVoltage,
        ["Ah"] = VescField.AmpereHours,
        ["Ah_charged"] = VescField.AmpereHoursCharged,
        ["Wh"] = VescField.WattHours,
        ["Wh_charged"] = VescField.WattHoursCharged,
        ["tachometer"] = VescField.Tachometer,
        ["tachometer_abs"] = VescField.AbsoluteTachometer,
        ["fault"] = VescField.Fault,
        ["pid_position_deg"] = VescField.Position,
        ["controller_id"] = VescField.ControllerId,
        ["fet1_temp_C"] = VescField.FetTemperatures,
        ["vd_V"] = VescField.DirectVoltage,
        ["vq_V"] = VescField.QuadratureVoltage,
        ["status"] = VescField.Status,
    };

    [Test]
    public void Every_dynamixel_vector_decodes_and_encodes_and_the_invalid_are_refused() => ForEach("dynamixel2", (vector, bytes, id) =>
    {
        Assert.That(
            new DynamixelFrames().TryRead(new ScriptedLink().Deliver(bytes), out DynamixelPacket packet),
            Is.EqualTo((bool)vector["valid"]),
            id);
        if (vector["fields"] is { } fields)
        {
            byte[] parameters =
                [.. fields["error"] is { } error ? [(byte)error] : Array.Empty<byte>(), .. Hex.Bytes((string)fields["params"])];
            Assert.That((packet.Id, (int)packet.Instruction), Is.EqualTo(((int)fields["id"], (int)fields["instruction"])), id);
            Assert.That(packet.Parameters.ToArray(), Is.EqualTo(parameters), id);
            byte[] again = new byte[64];
            Assert.That(
                again[..DynamixelFrames.Encode(again, (int)fields["id"], (Instruction)(int)fields["instruction"], parameters)],
                Is.EqualTo(bytes),
                id);
        }
    });

    [Test]
    public void Every_vesc_vector_decodes_and_encodes_and_the_invalid_are_refused() => ForEach("vesc", (vector, bytes, id) =>
    {
        Assert.That(
            new VescFrames().TryRead(new ScriptedLink().Deliver(bytes), out ReadOnlySpan<byte> payload),
            Is.EqualTo((bool)vector["valid"]),
            id);
        byte[] again = new byte[600];
        Assert.That(payload.IsEmpty ? bytes : again[..VescFrames.Encode(again, payload)], Is.EqualTo(bytes), id);
        if (vector["fields"]?["major"] is not null)
        {
            JsonNode fields = vector["fields"];
            Assert.That(
                VescFirmware.Parse(payload),
                Is.EqualTo(new VescFirmware((int)fields["major"], (int)fields["minor"], ((string)fields["hardware"]).Trim())));
        }
        else if (vector["fields"] is { } fields)
        {
            // A computed vector lists every field that it has, so the others must read as absent.
            foreach ((string name, VescField field) in
                VescFields.Where(pair => fields[pair.Key] is not null || (string)vector["origin"] == "computed"))
            {
                Assert.That(
                    new VescValues(payload)[field],
                    fields[name] is { } value ? Is.EqualTo((double)value).Within(1e-9) : Is.Null,
                    $"{id} {name}");
            }
        }
    });

    [Test]
    public void Every_kiss_vector_decodes_and_encodes_and_the_invalid_are_refused() => ForEach("kiss", (vector, bytes, id) =>
    {
        Assert.That(KissFrame.Decode(bytes).HasValue, Is.EqualTo((bool)vector["valid"]), id);
        if (vector["fields"] is { } fields)
        {
            var expected = new KissFrame(
                (int)fields["temperature_C"], (double)fields["voltage_V"], (double)fields["current_A"], (int)fields["consumed_mAh"],
                    (int)fields["erpm"]);
            Assert.That(KissFrame.Decode(bytes), Is.EqualTo(expected), id);
            Assert.That(expected.IsPlausible, Is.EqualTo(id != "kiss.all_zero"), id);
            byte[] again = new byte[KissFrame.Bytes];
            expected.Encode(again);
            Assert.That(again, Is.EqualTo(bytes), id);
        }
    });

    private static void ForEach(string protocol, Action<JsonNode, byte[], string> check)
    {
        JsonNode[] vectors = [.. JsonNode.Parse(File.ReadAllText(Checkout.Shared("vectors/protocols.json")))["vectors"].AsArray()
            .Where(vector => (string)vector["protocol"] == protocol)];
        Assert.That(vectors.Select(vector => (bool)vector["valid"]), Does.Contain(true).And.Contain(false));
        Array.ForEach(vectors, vector => check(vector, Hex.Bytes((string)vector["hex"]), (string)vector["id"]));
    }
}
