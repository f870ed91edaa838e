using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using HilBench.Files;
using HilBench.Reports.Pages;
using Spectre.Console;

namespace HilBench.Cli;

/// <summary>The standard streams. Results go to the output; progress, warnings and errors go to the error stream.</summary>
internal sealed class Terminal(TextReader input, TextWriter output, TextWriter error)
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    // While a progress bar is drawn, other lines must go through it, or it would draw over them.
    private volatile IAnsiConsole? underBar;

    public TextReader Input => input;

    public TextWriter Output => output;

    public TextWriter Error => error;

    /// <summary>Colour and progress bars are allowed: both streams are a terminal, and NO_COLOR is not set.</summary>
    public bool IsStyled { get; init; }

    /// <summary>A person can be asked a question.</summary>
    public bool IsInteractive { get; init; }

    /// <summary>Interrupts a command as Ctrl-C does.</summary>
    public CancellationToken Cancellation { get; init; }

    public static Terminal OfConsole()
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        return new Terminal(Console.In, Console.Out, Console.Error)
        {
            IsStyled = !Console.IsOutputRedirected && !Console.IsErrorRedirected
                && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")) && Environment.GetEnvironmentVariable("TERM") != "dumb",
            IsInteractive = !Console.IsInputRedirected,
        };
    }

    /// <summary>A line of the result.</summary>
    public void Say(string text = "", Tone tone = Tone.Plain) => output.WriteLine(Paint(text, tone));

    /// <summary>A line about the work, which a script does not read.</summary>
    public void Note(string text, Tone tone = Tone.Plain)
    {
        if (underBar is { } console)
        {
            Color colour = tone switch { Tone.Good => Color.Green, Tone.Warning => Color.Olive, Tone.Bad => Color.Maroon, _ => Color.Default };
            console.Write(new Text($"{UserText.Printable(text)}\n", new Style(colour)));
        }
        else
        {
            error.WriteLine(Paint(text, tone));
        }
    }

    public void Warn(string text) => Note($"warning: {text}", Tone.Warning);

    public void Json(JsonNode document) => output.WriteLine(document.ToJsonString(Indented));

    /// <summary>Aligned columns that are never wrapped, so that they can be searched and cut.</summary>
    public void Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows, Func<string, Tone>? toneOf = null)
    {
        string[][] lines = [.. rows.Prepend(header).Select(row => row.ToArray())];
        int[] widths = [.. lines[0].Select((_, column) => lines.Max(line => line[column].GetCellWidth()))];
        foreach (string[] line in lines)
        {
            IEnumerable<string> cells = line.Select((cell, column) =>
                Paint(cell, toneOf?.Invoke(cell) ?? Tone.Plain) + new string(' ', widths[column] - cell.GetCellWidth()));
            output.WriteLine(string.Join("  ", cells).TrimEnd());
        }
    }

    /// <summary>Runs <paramref name="work"/> under a progress bar. It reports its share done, from any thread, without blocking.</summary>
    public T WithProgress<T>(string label, Func<Action<double>, T> work)
    {
        if (!IsStyled)
        {
            Note($"{label}...");
            return work(_ => { });
        }

        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error) });
        return console.Progress().AutoClear(true).Start(context =>
        {
            ProgressTask bar = context.AddTask(Markup.Escape(UserText.Printable(label)), maxValue: 1);
            double done = 0;
            using var painter = new Timer(_ => bar.Value = Volatile.Read(ref done), null, 0, 100);
            underBar = console;
            try
            {
                return work(share => Volatile.Write(ref done, share));
            }
            finally
            {
                underBar = null;
            }
        });
    }

    private string Paint(string text, Tone tone)
    {
        int colour = tone switch { Tone.Good => 32, Tone.Warning => 33, Tone.Bad => 31, _ => 0 };
        return IsStyled && colour != 0 ? $"\e[{colour}m{UserText.Printable(text)}\e[0m" : UserText.Printable(text);
    }
}
