using System.Text;
using System.Text.RegularExpressions;
using HilBench.Flight;
using HilBench.Flight.Programs;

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
    public void A_pages_console_examples_run_and_print_what_it_quotes([ValueSource(nameof(PagesWithExamples))] string page)
    {
        using var folder = new ScratchFolder();
        string before = Environment.CurrentDirectory;
        Environment.CurrentDirectory = folder.Path;
        try
        {
            string text = File.ReadAllText(Checkout.File(page));
            var printed = new StringBuilder();
            foreach (string line in LinesOf(ConsoleBlock(), text))
            {
                int expectedExit = line.EndsWith("exits with 1", StringComparison.Ordinal) ? 1 : 0;
                ToolResult result = Tool.Run(Arguments(line));
                Assert.That(result.ExitCode, Is.EqualTo(expectedExit), $"{line}\n{result.Output}{result.Error}");
                printed.Append(result.Output);
            }

            string output = printed.ToString();
            string[] misquoted = [.. LinesOf(QuotedOutput(), text).Where(quote => !output.Contains(quote, StringComparison.Ordinal))];
            Assert.That(misquoted, Is.Empty, $"The page quotes what the tool did not print. It printed:\n{output}");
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

    [TestCase("docs/first-run.md", "toml", "calibrate", "benches/rigs/virtual.toml", "--plan")]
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

    [Test]
    public void Every_link_to_a_heading_finds_it([ValueSource(nameof(Pages))] string page)
    {
        string path = Checkout.File(page);
        foreach (Match link in HeadingLink().Matches(File.ReadAllText(path)))
        {
            string target = link.Groups[1].Length == 0 ? path : Path.Combine(Path.GetDirectoryName(path), link.Groups[1].Value);

            Assert.That(File.ReadLines(target).Where(line => line.StartsWith('#')).Select(Anchor), Does.Contain(link.Groups[2].Value), link.Value);
        }
    }

    [Test]
    public void The_readme_lists_every_page()
    {
        string table = File.ReadAllText(Checkout.File("README.md")).Split("## Manual")[1];

        Assert.That(Directory.GetFiles(Checkout.File("docs"), "*.md").Select(Path.GetFileName), Is.All.Matches<string>(table.Contains));
    }

    [Test]
    public void The_help_says_in_words_what_each_allocator_is([Values("fly", "compare")] string command)
    {
        string help = Tool.Run(command, "--help").Output;

        Assert.That(MethodNames.All, Is.All.Matches<string>(name => Regex.IsMatch(help, $@"\s{name}: \w+")));
    }

    private static IEnumerable<string> LinesOf(Regex blocks, string text) =>
        blocks.Matches(text).SelectMany(block => block.Groups[1].Value.Trim().Split('\n'));

    // As GitHub makes it: lower case, hyphens for spaces, and no other punctuation.
    private static string Anchor(string heading) => string.Concat(
        heading.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-').Where(each => char.IsLetterOrDigit(each) || each is '-' or '_'));

    // What follows "hilbench", up to a comment or a redirection.
    private static string[] Arguments(string line) =>
        [.. ProgramCommand.Split(line.Split(" #")[0], "the manual").SkipWhile(word => word != "hilbench").Skip(1)
            .TakeWhile(word => word is not ['<' or '>' or '|', ..])];

    [GeneratedRegex("```console\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ConsoleBlock();

    [GeneratedRegex("```output\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex QuotedOutput();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]*)#([^)]+)\)")]
    private static partial Regex HeadingLink();

    [GeneratedRegex(@"(?:^ *|`|\| )(hilbench [a-z][^`\n]*)", RegexOptions.Multiline)]
    private static partial Regex CommandLine();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex LocalLink();
}
