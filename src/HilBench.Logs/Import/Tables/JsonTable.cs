using System.Text;
using System.Text.Json;
using HilBench.Files;
using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Import.Tables;

/// <summary>A table in JSON: a list of objects (alone, or the longest in an object), one object a line, or an object of lists.</summary>
internal sealed class JsonTable : Table
{
    public const long MaxBytes = 128L << 20;

    private readonly List<JsonElement> rows;
    private readonly Dictionary<string, JsonElement> lists = [];
    private readonly string[] names;

    public JsonTable(TextFile file)
        : base(file.Path)
    {
        rows = Documents(file);
        if (rows is [{ ValueKind: JsonValueKind.Object } root])
        {
            JsonProperty[] arrays = [.. root.EnumerateObject().Where(property => property.Value.ValueKind == JsonValueKind.Array)];
            int longest = arrays.Select(array => array.Value.GetArrayLength()).DefaultIfEmpty().Max();
            foreach (JsonProperty array in arrays.Where(array => longest > 0 && array.Value.GetArrayLength() == longest))
            {
                lists[array.Name] = array.Value;
            }

            rows = [.. lists.Values.Where(list => list[0].ValueKind == JsonValueKind.Object).Take(1)];
        }

        rows = [.. rows.SelectMany(row => row.ValueKind == JsonValueKind.Array ? row.EnumerateArray().ToArray() : [row])
            .Where(row => row.ValueKind == JsonValueKind.Object)];
        names = rows.Count > 0
            ? [.. rows.Take(SampleLines.MaxLines).SelectMany(row => row.EnumerateObject()).Select(property => property.Name).Distinct()]
            : [.. lists.Keys];
        Headers = names.Length > 0 ? [.. names.Select((name, i) => Header.Parse(i, name))] : throw Empty(Path);
        CheckWidth();
    }

    public override IReadOnlyList<Header> Headers { get; }

    // A title such as "[Test 3]" also opens with a bracket.
    public static bool Recognises(TextFile file)
    {
        using StreamReader reader = file.Open();
        char[] start = new char[256];
        string opening = string.Concat(start[..reader.ReadBlock(start)].Where(letter => !char.IsWhiteSpace(letter)));
        return opening is ['{', '"' or '}', ..] or ['[', '{' or ']', ..];
    }

    public override void Load(IReadOnlyList<Candidate> candidates, ImportRemarks remarks)
    {
        foreach (Candidate candidate in candidates)
        {
            var reader = new CellReader(candidate, '.');
            string name = names[candidate.Header.Index];
            IEnumerable<JsonElement> cells = rows.Count > 0
                ? rows.Select(row => row.TryGetProperty(name, out JsonElement cell) ? cell : default)
                : lists[name].EnumerateArray();
            foreach ((int row, JsonElement cell) in cells.Index())
            {
                candidate.Add(row >= MaxRows ? throw TooManyRows() : cell.ValueKind switch
                {
                    JsonValueKind.Number when cell.TryGetDouble(out double value) && double.IsFinite(value) => value,
                    JsonValueKind.String => reader.Read(cell.GetRawText().AsSpan()[1..^1], row + 1),
                    _ => double.NaN,
                });
            }
        }

        remarks.Notes.Add($"{ImportRemarks.Count(candidates[0].Values.Length, "row")} read (JSON).");
    }

    private static List<JsonElement> Documents(TextFile file)
    {
        if (file.Bytes > MaxBytes)
        {
            throw new InputException(file.Path, $"is larger than the limit of {MaxBytes >> 20} MiB for JSON. Save it as CSV.");
        }

        using StreamReader text = file.Open();

        // Python writes these three words, which JSON does not have. Inside a string they do no harm as null either.
        string json = new StringBuilder(text.ReadToEnd()).Replace("-Infinity", "null").Replace("Infinity", "null").Replace("NaN", "null")
            .ToString();
        var reader = new Utf8JsonReader(
            Encoding.UTF8.GetBytes(json),
            new JsonReaderOptions { AllowMultipleValues = true, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        var documents = new List<JsonElement>();
        try
        {
            while (reader.Read())
            {
                documents.Add(JsonElement.ParseValue(ref reader));
            }
        }
        catch (JsonException error)
        {
            throw new InputException(
                $"{file.Path}:{error.LineNumber + 1}", "the JSON breaks off or is malformed here. Mend it, or export it again.", error);
        }

        return documents;
    }
}
