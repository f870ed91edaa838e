using System.Buffers.Binary;

namespace HilBench.Devices.Vesc;

/// <summary>The fields of a values reply, in their order. Each one's number is its bit in the selection mask.</summary>
internal enum VescField
{
    FetTemperature,
    MotorTemperature,
    MotorCurrent,
    InputCurrent,
    DirectCurrent,
    QuadratureCurrent,
    Duty,
    Erpm,
    InputVoltage,
    AmpereHours,
    AmpereHoursCharged,
    WattHours,
    WattHoursCharged,
    Tachometer,
    AbsoluteTachometer,
    Fault,
    Position,
    ControllerId,
    FetTemperatures,
    DirectVoltage,
    QuadratureVoltage,

    /// <summary>Bit 0: timed out. Bit 1: the kill switch is active. Firmware 5.03 and later.</summary>
    Status,
}

/// <summary>A reply to GET_VALUES or its selective form. Firmware has only ever added fields at the end, since 3.07.</summary>
internal readonly ref struct VescValues
{
    public const int TimedOut = 1;
    public const int KillSwitch = 2;

    /// <summary>What the driver asks for.</summary>
    public const int Selection = (1 << (int)VescField.InputCurrent) | (1 << (int)VescField.Erpm) | (1 << (int)VescField.InputVoltage)
        | (1 << (int)VescField.Fault) | (1 << (int)VescField.ControllerId) | (1 << (int)VescField.Status);

    /// <summary>What it adds to that now and then.</summary>
    public const int Temperatures = (1 << (int)VescField.FetTemperature) | (1 << (int)VescField.MotorTemperature);

    public const int SelectedPayloadBytes = 18;
    public const int TemperatureBytes = 4;
    public const int FullPayloadBytes = 74;

    private readonly ReadOnlySpan<byte> fields;
    private readonly int mask;

    /// <summary>Any other payload has no fields.</summary>
    public VescValues(ReadOnlySpan<byte> payload)
    {
        if (payload is [(byte)VescCommand.GetValues, ..])
        {
            mask = ~0;
            fields = payload[1..];
        }
        else if (payload is [(byte)VescCommand.GetSelectedValues, _, _, _, _, ..])
        {
            mask = BinaryPrimitives.ReadInt32BigEndian(payload[1..]);
            fields = payload[5..];
        }
    }

    public static ReadOnlySpan<byte> Widths => [2, 2, 4, 4, 4, 4, 2, 4, 2, 4, 4, 4, 4, 4, 4, 1, 4, 1, 6, 4, 4, 1];

    /// <summary>Counts for each °C, ampere, volt and so on.</summary>
    public static ReadOnlySpan<int> Scales =>
        [10, 10, 100, 100, 100, 100, 1000, 1, 10, 10_000, 10_000, 10_000, 10_000, 1, 1, 1, 1_000_000, 1, 10, 1000, 1000, 1];

    /// <summary>Null where the field was not asked for, or the firmware is too old to have it. Of the three FETs, the first.</summary>
    public double? this[VescField field]
    {
        get
        {
            int index = (int)field, at = 0;
            for (int before = 0; before < index; before++)
            {
                at += (mask >> before & 1) * Widths[before];
            }

            if ((mask >> index & 1) == 0 || at + Widths[index] > fields.Length)
            {
                return null;
            }

            int counts = Widths[index] switch
            {
                1 => fields[at],
                4 => BinaryPrimitives.ReadInt32BigEndian(fields[at..]),
                _ => BinaryPrimitives.ReadInt16BigEndian(fields[at..]),
            };
            return counts / (double)Scales[index];
        }
    }
}
