using System.Text.Json;
using System.Text.Json.Serialization;

namespace HilBench.Dashboard.Web;

/// <summary>The JSON of every route: keys in snake case, a missing number as null, and no unknown key let through.</summary>
internal static class Json
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower), new Reading() },
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static byte[] Write(object value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    /// <exception cref="JsonException">It is no <typeparamref name="T"/>.</exception>
    public static T Read<T>(ReadOnlySpan<byte> text) => JsonSerializer.Deserialize<T>(text, Options) ?? throw new JsonException("It is null.");

    // Single precision is more than any sensor has, and halves a frame.
    private sealed class Reading : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble() is var value && double.IsFinite(value) ? value : throw new JsonException("The number is too large.");

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (float.IsFinite((float)value))
            {
                writer.WriteNumberValue((float)value);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }
}
