using HilBench.Files;
using HilBench.Logs.Import.Forms;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Import.Columns;

/// <summary>Finds the columns worth parsing, from their names and the user's <c>--map</c>.</summary>
internal static class Candidates
{
    public const int MaxCount = 128;

    public static IReadOnlyList<Candidate> Find(Table table, ImportOptions options)
    {
        Func<Header, Meaning?> recognise = Blackbox.Recognises(table) ? Blackbox.Recognise : Vocabulary.Recognise;
        List<(Header Header, Meaning Meaning)> named =
            [.. options.Map.Where(choice => !choice.IsNone).Select(choice => Mapped(table, choice, recognise))];
        HashSet<int> taken = [.. named.Select(column => column.Header.Index)];
        foreach (Header header in table.Headers.Where(header => !taken.Contains(header.Index)))
        {
            if (recognise(header) is { } meaning)
            {
                named.Add((header, meaning));
            }
        }

        var motors = new MotorNames(named);
        Candidate[] found =
        [
            .. from column in named
               where taken.Contains(column.Header.Index) || options.Map.All(choice => choice.Role != column.Meaning.Role)
               select new Candidate(column.Header,
                   column.Meaning) { Motor = motors.Of(column.Header), HasSiblings = motors.HasSiblings(column.Header) },
        ];
        if (found.Length > MaxCount)
        {
            throw new InputException(table.Path, $"more than the limit of {MaxCount} columns look like signals. Choose among them with --map.");
        }

        if (found.Any(candidate => candidate.Role is Role.Speed or Role.Tilt or Role.Thrust
            || (options.ThrottleSuffices && candidate.Role == Role.Throttle)))
        {
            return found;
        }

        throw found.Any(candidate => candidate.Role == Role.ThrustCoefficient) && found.Any(candidate => candidate.Role == Role.Airspeed)
            ? new InputException(
                table.Path, "is a wind tunnel's sweep of the advance ratio J. Name the propeller's static table, which has RPM, CT and CP.")
            : NothingToFit(table, "no column is named as");
    }

    public static InputException NothingToFit(Table table, string cause) => new(
        table.Path,
        $"{cause} a speed, a thrust, or a servo's angle and command. Say which is which, like --map speed=col2:rpm,thrust=col3:gf. "
            + List(table));

    private static string List(Table table) => table.Headers.All(header => header.Text.Length == 0)
        ? $"Its {table.Headers.Count} columns have no names."
        : $"Its columns: {string.Join(", ", table.Headers.Where(header => header.Text.Length > 0).Take(30))}{(table.Headers.Count > 30 ? ", …" : ".")}";

    private static (Header, Meaning) Mapped(Table table, ColumnChoice choice, Func<Header, Meaning?> recognise)
    {
        bool Is(string text) => text.Trim().Equals(choice.Column, StringComparison.OrdinalIgnoreCase);
        Header[] named = [.. table.Headers.Where(header => Is(header.Key) || Is(header.Text))];
        named = named.Length > 0 ? named : [.. table.Headers.Where(header => Is(header.Text.Split('(', '[')[0]))];
        if (named is not [Header header])
        {
            string cause = named.Length == 0 ? "which is no column" : "which several columns are called";
            throw new InputException(
                table.Path, $"--map gives {choice.Role.Name()} as \"{choice.Column}\", {cause}. Use a number, like col3. {List(table)}");
        }

        string own = recognise(header) is { } meaning && meaning.Role == choice.Role ? meaning.Unit : header.Unit;
        return (header, new Meaning(choice.Role, Candidate.MappedRank, choice.Unit.Length > 0 ? choice.Unit : own));
    }
}
