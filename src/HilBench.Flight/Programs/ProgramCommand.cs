using System.Text;
using HilBench.Files;

namespace HilBench.Flight.Programs;

/// <summary>A user's command line, cut into words without a shell: blanks part them, quotes hold them together, and nothing is expanded.</summary>
/// <param name="Text">As the user wrote it.</param>
/// <param name="Executable">The full path of its first word.</param>
/// <param name="Arguments">The other words.</param>
internal sealed record ProgramCommand(string Text, string Executable, IReadOnlyList<string> Arguments)
{
    public const int MaxLength = 8192;

    private const UnixFileMode AnyoneMayRun = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <exception cref="InputException">The text is no command, or its program is not there.</exception>
    public static ProgramCommand Parse(string text, string place) => Split(text, place) is [string program, .. string[] arguments]
        ? new ProgramCommand(text, Find(program, place), arguments)
        : throw new InputException(place, "is empty. Give the program and its arguments, such as \"python3 allocator.py\".");

    /// <summary>A backslash is an ordinary letter, so that a Windows path needs no doubling. Put one kind of quote inside the other.</summary>
    public static string[] Split(string text, string place)
    {
        if (text.Length > MaxLength)
        {
            throw new InputException(place, $"is longer than {MaxLength} characters. Put the command in a script, and name that.");
        }

        var words = new List<string>();
        StringBuilder? word = null;
        char? quote = null;
        foreach (char letter in text)
        {
            if (quote is null && char.IsWhiteSpace(letter))
            {
                EndWord();
                continue;
            }

            word ??= new StringBuilder();
            if (letter == quote)
            {
                quote = null;
            }
            else if (quote is null && letter is '"' or '\'')
            {
                quote = letter;
            }
            else
            {
                word.Append(letter);
            }
        }

        EndWord();
        return quote is null ? [.. words] : throw new InputException(place, $"has a {quote} that is never closed. Add the closing one.");

        void EndWord()
        {
            if (word is not null)
            {
                words.Add(word.ToString());
            }

            word = null;
        }
    }

    /// <summary>Looks along PATH, and then beside this tool, so that "hilbench" works where it is not installed.</summary>
    public static string? OnPath(string program)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        string[] names = OperatingSystem.IsWindows() ? [$"{program}.exe", program] : [program];
        return folders.Append(AppContext.BaseDirectory)
            .SelectMany(folder => names.Select(name => Path.GetFullPath(Path.Combine(folder, name))))
            .FirstOrDefault(IsExecutable);
    }

    private static string Find(string program, string place)
    {
        bool isPath = Path.GetFileName(program) != program;
        string? found = !isPath ? OnPath(program) : IsExecutable(program) ? Path.GetFullPath(program) : null;
        string mend = !File.Exists(program) ? "Check its name. No shell is used, so ~, $NAME and aliases mean nothing here."
            : IsExecutable(program) ? $"Write ./{program} for the file in this folder."
            : "The file is not executable: put its interpreter first, as in \"python3 allocator.py\".";
        return found ?? throw new InputException(place, $"cannot run \"{program}\". {mend}");
    }

    private static bool IsExecutable(string path) =>
        File.Exists(path) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & AnyoneMayRun) != 0);
}
