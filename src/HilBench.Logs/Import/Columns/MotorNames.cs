namespace HilBench.Logs.Import.Columns;

/// <summary>Works out from the names alone which motor each column belongs to.</summary>
internal sealed class MotorNames
{
    // Beside a column of the second motor, one that names none is the first's: "RPM" and "RPM_B".
    private static readonly Dictionary<string, string> FirstOf = new() { ["2"] = "1", ["B"] = "A" };

    private readonly Dictionary<int, string> motors = [];
    private readonly HashSet<int> withSiblings = [];

    public MotorNames(IReadOnlyList<(Header Header, Meaning Meaning)> columns)
    {
        var named = new List<(int Index, Role Role, string Motor)>();
        foreach (IGrouping<Role, (Header Header, Meaning Meaning)> role in columns.GroupBy(column => column.Meaning.Role))
        {
            string[] groups = [.. role.Select(column => column.Header.Group).Where(group => group.Length > 0).Distinct()];
            string unnamed = groups is [var only] ? FirstOf.GetValueOrDefault(only, "") : "";
            named.AddRange(role.Select(column => (column.Header.Index, role.Key, column.Header.Group.Length > 0 ? column.Header.Group : unnamed)));
        }

        // A number that nothing else answers to is part of a name, as in "thrust_hx711".
        named.RemoveAll(column => column.Motor.Length == 0);
        foreach ((int index, Role role, string motor) in named)
        {
            if (named.Any(other => other.Role == role && other.Motor != motor))
            {
                withSiblings.Add(index);
            }

            if (withSiblings.Contains(index) || named.Any(other => other.Role != role && other.Motor == motor))
            {
                motors[index] = motor;
            }
        }
    }

    public string Of(Header header) => motors.GetValueOrDefault(header.Index, "");

    public bool HasSiblings(Header header) => withSiblings.Contains(header.Index);
}
