using CsCheck;
using HilBench.Files;
using HilBench.Flight.Programs;

namespace HilBench.Flight.Tests.Programs;

public sealed class ProgramCommandTests
{
    [Test]
    public void Quoted_words_come_back_as_they_were() => Gen.String[Gen.Char["ab $*;|\\\"~é"], 0, 8].Array[0, 6].Check(words =>
        Assert.That(ProgramCommand.Split(string.Join(" \t", words.Select(word => $"'{word}'")), "here"), Is.EqualTo(words)));

    [Test]
    public void Nothing_is_expanded_and_quotes_may_start_inside_a_word() => Assert.That(
        ProgramCommand.Split(@"run --file=""my file"" $HOME;x C:\tools\a.py", "here"),
        Is.EqualTo(["run", "--file=my file", "$HOME;x", @"C:\tools\a.py"]));

    [TestCase(" ", "is empty")]
    [TestCase("python3 'a.py", "never closed")]
    [TestCase("no-such-program-anywhere x", "cannot run \"no-such-program-anywhere\"")]
    public void A_bad_command_is_refused(string text, string cause) =>
        Assert.That(() => ProgramCommand.Parse(text, "--allocator"), Throws.TypeOf<InputException>().With.Message.Contains(cause));
}
