using System.Text;
using CsCheck;
using HilBench.Files.Toml;

namespace HilBench.Files.Tests;

public sealed class TomlFileTests
{
    private const string Sample = """
        name = "Prüfstand"
        limits.max_current = "17 A"

        [[arms]]
        poles = 14
        cell = { turns = true }

        [[arms]]
        poles = 22
        [arms.cell]
        turns = false
        """;

    [Test]
    public void Dotted_inline_and_nested_tables_all_become_sections()
    {
        TomlSection root = TomlFile.Parse(Sample, "rig.toml");

        Assert.That(root.RequireSection("limits").RequirePositive("max_current", Dimension.Current), Is.EqualTo(17));
        Assert.That(root.Sections("arms").Select(arm => (arm["poles"].Integer(2, 100), arm.Section("cell")["turns"].Flag())),
            Is.EqualTo(new[] { (14, true), (22, false) }));
    }

    [TestCase("max_curent")]
    [TestCase("MAX_CURRENT")]
    public void A_misspelt_key_is_named_with_its_line_and_the_key_that_was_meant(string key) =>
        Assert.That(
            () => TomlFile.Parse($"\n[limits]\n{key} = \"17 A\"", "rig.toml").Section("limits").Allow("max_current", "max_speed"),
            Throws.TypeOf<InputException>().With.Message.EqualTo($"rig.toml:3: unknown key \"{key}\" in [limits]. Did you mean \"max_current\"?"));

    [TestCase("a = 1\nb = 17 A", "rig.toml:2: not valid TOML")]
    [TestCase("a = 1\na = 2", "rig.toml:2: not valid TOML")]
    [TestCase("format_version = 2", "Install a newer HilBench")]
    public void A_broken_or_newer_file_is_refused(string text, string message) =>
        Assert.That(() => TomlFile.Parse(text, "rig.toml").FormatVersion(1), Throws.TypeOf<InputException>().With.Message.Contains(message));

    [Test]
    public void A_file_opens_in_whatever_unicode_encoding_an_editor_saved_it([Values("utf-8", "utf-16", "utf-16BE")] string name)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.File("rig.toml"), Sample.ReplaceLineEndings("\r\n"), Encoding.GetEncoding(name));

        Assert.That(TomlFile.Load(folder.File("rig.toml"))["name"].Text(), Is.EqualTo("Prüfstand"));
    }

    [Test]
    public void A_code_page_is_not_guessed()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.File("rig.toml"), $"\n{Sample}", Encoding.Latin1);

        Assert.That(
            () => TomlFile.Load(folder.File("rig.toml")),
            Throws.TypeOf<InputException>().With.Message.EndsWith("rig.toml:2: this line is not UTF-8. Save the file as UTF-8."));
    }

    [Test]
    public void Deep_nesting_and_a_huge_file_are_refused()
    {
        using var folder = new ScratchFolder();

        Assert.That(() => TomlFile.Parse($"a = {new string('[', 100_000)}", "rig.toml"), Throws.TypeOf<InputException>());
        Assert.That(
            () => TomlFile.Load(folder.Write("big.toml", new string('#', 2 << 20))), Throws.TypeOf<InputException>().With.Message.Contains("1 MiB"));
    }

    [TestCase("", "a.", "a = 1", "dotted parts")]
    [TestCase("", "'a' . ", "a = 1", "dotted parts")]
    [TestCase("[", "a.", "a]", "dotted parts")]
    [TestCase("[[", "\"#\".", "a]]", "dotted parts")]
    [TestCase("x = { ", "a.", "a = 1 }", "dotted parts")]
    [TestCase("x = ", "[", "", "nested")]
    [TestCase("x = ", "{a=", "1", "nested")]
    [TestCase("[", "a", "]", "characters")]
    [TestCase("'", "a", "'.b = 1", "characters")]
    public void A_key_or_a_nesting_of_200_000_parts_is_refused_at_once(string before, string part, string after, string cause)
    {
        string text = $"name = '''it's''''\n{before}{string.Concat(Enumerable.Repeat(part, 200_000))}{after}";
        long allocated = GC.GetAllocatedBytesForCurrentThread();

        InputException error = Assert.Throws<InputException>(() => TomlFile.Parse(text, "rig.toml"));

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - allocated, Is.LessThan(1 << 20));
        Assert.That(error.Message, Does.StartWith("rig.toml:2: ").And.Contain(cause).And.Not.Contain("MaxDepth"));
    }

    [Test]
    public void Dots_and_brackets_in_text_and_comments_are_no_nesting() =>
        Gen.String[Gen.Char["[]{}.=,#'\"\\ a"], 0, 400].Check(
            text =>
            {
                string escaped = text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal);
                string literal = text.Replace("'", "", StringComparison.Ordinal);
                TomlSection root = TomlFile.Parse(
                    $"a = \"{escaped}\" # {text}\nb = [\n['{literal}'], 1.5]\nc = \"\"\"\n{escaped}\n\"\"\"", "rig.toml");

                Assert.That((root["a"].Text(), root["c"].Text()), Is.EqualTo((text, $"{text}\n")));
            },
            cases: 500);

    [Test]
    public void A_damaged_file_parses_or_gives_one_line_that_names_it() =>
        Gen.Select(Gen.Int[0, Sample.Length - 4], Gen.Int[0, 4], Gen.String[Gen.Char["[]{}\"'=.,\n\\# a1\0"], 0, 4]).Check(
            damage =>
            {
                try
                {
                    TomlFile.Parse(Sample.Remove(damage.Item1, damage.Item2).Insert(damage.Item1, damage.Item3), "rig.toml");
                }
                catch (InputException error)
                {
                    Assert.That(error.Message, Does.StartWith("rig.toml").And.Not.Contain("\n"));
                }
            },
            cases: 2000);
}
