using CsCheck;

namespace HilBench.Files.Tests;

public sealed class UserFileTests
{
    [Test]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("calibration.json", "old");

        Assert.That(() => OutputFile.Write(path, _ => throw new IOException("No space left on device")), Throws.TypeOf<InputException>());

        Assert.That(File.ReadAllText(path), Is.EqualTo("old"));
        Assert.That(Directory.GetFiles(folder.Path), Has.Length.EqualTo(1));
    }

    [Test]
    public void Any_name_becomes_one_plain_folder_name() =>
        Gen.OneOf(Gen.String, Gen.String[Gen.Char["./\\<:a"], 0, 4])
            .Check(name => Assert.That(UserText.FileName(name), Does.Match("^[a-z0-9_-]{1,49}$")));

    [Test]
    public void Names_that_look_alike_get_folders_of_their_own()
    {
        string[] names = ["front-left", "Front-Left", "front left", "front/left", "con"];

        Assert.That(names.Select(UserText.FileName), Is.Unique.And.Contain("front-left").And.Not.Contain("con"));
    }

    [Test]
    public void Text_cannot_steer_a_terminal() => Assert.That(UserText.Printable("a\e[2Jb\r\ud800"), Is.EqualTo("a\uFFFD[2Jb\uFFFD\uFFFD"));
}
