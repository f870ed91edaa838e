using System.Text.RegularExpressions;

namespace HilBench.Cli.Tests;

/// <summary>The manual and <c>--help</c> say what the tool does.</summary>
public sealed partial class ManualTests
{
    private static IEnumerable<string> Pages => Directory.GetFiles(Checkout.File("docs"), "*.md").Append(Checkout.File("README.md"))
        .Select(path => Path.GetRelativePath(Checkout.Root, path)).Order(StringComparer.Ordinal);

    private static IEnumerable<string> PagesWithExamples => Pages.Where(page => ConsoleBlock().IsMatch(File.ReadAllText(Checkout.File(page))));

    private static IEnumerable<string> CommandNames => App.Commands().Select(command => command.Name);

    [Test]
    [NonParallelizable]
    public void A_pages_console_examples_run_in_an_empty_folder([ValueSource(nameof(PagesWithExamples))] string page)
    {
        using var folder = new ScratchFolder();
        string before = Environment.CurrentDirectory;
        Environment.CurrentDirectory = folder.Path;
        try
        {
            foreach (string line in ConsoleBlock().Matches(File.ReadAllText(Checkout.File(page)))
                .SelectMany(block => block.Groups[1].Value.Trim().Split('\n')))
            {
                ToolResult result = Tool.Run(Arguments(line));
                Assert.That(result.ExitCode, Is.EqualTo(line.EndsWith("exits with 1", StringComparison.Ordinal) ? 1 : 0), $"{line}\n{result.Output}{result.Error}");
            }
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }

    [Test]
    public void Every_other_command_line_of_a_page_uses_commands_and_flags_that_exist([ValueSource(nameof(Pages))] string page)
    {
        foreach (string[] words in CommandLine().Matches(File.ReadAllText(Checkout.File(page))).Select(line => Arguments(line.Groups[1].Value)))
        {
            Assert.That(CommandNames, Does.Contain(words[0]));
            Assert.That(words.Where(word => word.StartsWith("--", StringComparison.Ordinal)),
                Is.All.Matches<string>(Tool.Run(words[0], "--help").Output.Contains), words[0]);
        }
    }

    [TestCase("docs/bench-board.md", "toml", "calibrate", "benches/rigs/virtual.toml", "--plan")]
    [TestCase("docs/files.md", "toml", "calibrate", "benches/rigs/virtual-hobby.toml", "--plan")]
    [TestCase("docs/airframes.md", "csv", "fly", "benches/airframes/reference-hexa.toml", "--trajectory")]
    public void A_file_that_a_page_shows_whole_runs(string page, string kind, string command, string target, string option)
    {
        using var folder = new ScratchFolder();
        string text = File.ReadAllText(Checkout.File(page)).Split($"```{kind}\n")[1].Split("```")[0];

        ToolResult result = Tool.Run(command, Checkout.File(target), option, folder.Write($"example.{kind}", text), "--out", folder.File("out"));

        Assert.That(result.ExitCode, Is.Zero, result.Error);
    }

    [Test]
    public void Every_link_of_a_page_leads_to_a_file([ValueSource(nameof(Pages))] string page) =>
        Assert.That(
            LocalLink().Matches(File.ReadAllText(Checkout.File(page)))
                .Select(link => Path.Combine(Path.GetDirectoryName(Checkout.File(page)), link.Groups[1].Value)),
            Has.All.Exist);

    [Test]
    public void Each_command_is_in_the_manual_and_its_help_has_an_example_that_parses([ValueSource(nameof(CommandNames))] string name)
    {
        Subcommand command = App.Commands().Single(each => each.Name == name);

        Assert.That(File.ReadAllText(Checkout.File("docs/commands.md")), Does.Match($"`{name}[ `]"));
        Assert.That(Tool.Run(name, "--help").Output, Does.Contain(command.Examples[0]));
        Assert.That(command.Examples.SelectMany(example => command.Parse(Arguments(example)[1..]).Errors), Is.Empty);
    }

    // What follows "hilbench", up to a comment or a redirection.
    private static string[] Arguments(string line) =>
        [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).SkipWhile(word => word != "hilbench").Skip(1)
            .TakeWhile(word => word[0] is not ('#' or '<' or '>' or '|'))];

    [GeneratedRegex("```console\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ConsoleBlock();

    [GeneratedRegex(@"(?:^ *|`|\| )(hilbench [a-z][^`\n]*)", RegexOptions.Multiline)]
    private static partial Regex CommandLine();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex LocalLink();
}
