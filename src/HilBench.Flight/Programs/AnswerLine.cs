using System.Text;
using System.Text.Json;
using HilBench.Allocation;
using HilBench.Files;

namespace HilBench.Flight.Programs;

/// <summary>Reads a program's answer. A good one allocates nothing, and a bad one changes no setpoint.</summary>
internal sealed class AnswerLine(Airframe airframe)
{
    public const string TiltKey = "tilt_command_rad", SpeedKey = "speed_command_rad_s", UnmetKey = "unmet_wrench";

    // An allocator without limits may ask for more than a rotor can give. This much more is a wrong unit or a runaway.
    private const double MostOverTopSpeed = 3;

    // A solver's rounding, below zero.
    private const double LowestSpeedRadPerS = -1;

    private const int ExcerptBytes = 60;

    private readonly double[] tilts = new double[airframe.Arms.Count], speeds = new double[airframe.Arms.Count], unmet = new double[6];
    private readonly UnitModel[] units = [.. airframe.Arms.Select(arm => arm.Unit)];
    private readonly bool needsTilts = airframe.Arms.Any(arm => !arm.IsFixed);

    public static string Excerpt(ReadOnlySpan<byte> line) =>
        UserText.Printable(Encoding.UTF8.GetString(line[..Math.Min(line.Length, ExcerptBytes)]).Trim()) + (line.Length > ExcerptBytes ? "..." : "");

    /// <returns>What is wrong with it, as a clause after "the program"; null once its setpoints are in <paramref name="output"/>.</returns>
    public string? Read(ReadOnlySpan<byte> line, ControlOutput output)
    {
        if ((Parse(line) ?? CheckSpeeds()) is { } problem)
        {
            return problem;
        }

        for (int arm = 0; arm < units.Length; arm++)
        {
            output.TiltRad[arm] = Math.Clamp(tilts[arm], units[arm].MinTiltRad, units[arm].MaxTiltRad);
            output.SpeedRadPerS[arm] = Math.Clamp(speeds[arm], 0, units[arm].MaxSpeedRadPerS);
        }

        output.Unmet = new Wrench(unmet[0], unmet[1], unmet[2], unmet[3], unmet[4], unmet[5]);
        return null;
    }

    private static string? ReadList(ref Utf8JsonReader json, string key, double[] into)
    {
        int count = 0;
        bool isList = json.Read() && json.TokenType == JsonTokenType.StartArray;
        while (isList && json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            if (json.TokenType != JsonTokenType.Number || !json.TryGetDouble(out double value) || !Usable.Is(value))
            {
                return $"sent something in \"{key}\" that is no usable number. Send finite numbers, in SI units";
            }

            into[Math.Min(count++, into.Length - 1)] = value;
        }

        return count == into.Length ? null : $"sent a \"{key}\" that is not a list of {into.Length} numbers";
    }

    private string? Parse(ReadOnlySpan<byte> line)
    {
        try
        {
            return ParseObject(line.StartsWith(Encoding.UTF8.Preamble) ? line[Encoding.UTF8.Preamble.Length..] : line);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // Python writes these words where JSON has no number.
            return line.IndexOf("NaN"u8) >= 0 || line.IndexOf("Infinity"u8) >= 0
                ? "sent NaN or Infinity. Look for a division by zero, or the root of a negative number"
                : $"sent \"{Excerpt(line)}\", which is no JSON object. Answer with \"{SpeedKey}\", and write all else to standard error";
        }
    }

    private string? ParseObject(ReadOnlySpan<byte> line)
    {
        var json = new Utf8JsonReader(line);
        if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
        {
            throw new JsonException();
        }

        Array.Clear(tilts);
        Array.Clear(unmet);
        bool hasTilts = false, hasSpeeds = false;
        string? problem = null;
        while (problem is null && json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            if (json.ValueTextEquals(TiltKey))
            {
                (problem, hasTilts) = (ReadList(ref json, TiltKey, tilts), true);
            }
            else if (json.ValueTextEquals(SpeedKey))
            {
                (problem, hasSpeeds) = (ReadList(ref json, SpeedKey, speeds), true);
            }
            else if (json.ValueTextEquals(UnmetKey))
            {
                problem = ReadList(ref json, UnmetKey, unmet);
            }
            else
            {
                json.Skip();
            }
        }

        // Reading on throws if anything follows the object.
        return problem is not null || json.Read() ? problem
            : !hasSpeeds ? $"answered without \"{SpeedKey}\""
            : needsTilts && !hasTilts ? $"answered without \"{TiltKey}\""
            : null;
    }

    private string? CheckSpeeds()
    {
        for (int arm = 0; arm < units.Length; arm++)
        {
            double top = units[arm].MaxSpeedRadPerS;
            if (speeds[arm] < LowestSpeedRadPerS || speeds[arm] > MostOverTopSpeed * top)
            {
                return $"asked rotor {arm} for {speeds[arm]:G4} rad/s, and it turns at 0 to {top:F0}. Send rad/s, not rpm, and limit the speeds";
            }
        }

        return null;
    }
}
