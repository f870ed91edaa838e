using HilBench.Bench;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Lab.Starter;

namespace HilBench.Cli.Tests.Setup;

public sealed class InitTests
{
    private static readonly string[] FiveInch = ["--propeller", "5x4.3x3", "--cells", "4S", "--kv", "2400"];

    [Test]
    public void Without_parts_it_writes_the_tidy_rig_and_the_ordinary_airframe_and_offers_the_others()
    {
        using var folder = new ScratchFolder();

        Tool.Run("init", folder.Path);

        Assert.That(File.ReadAllText(folder.File("rig.toml")), Is.EqualTo(ShippedFiles.Text("rigs/virtual.toml")));
        Assert.That(File.ReadAllText(folder.File("airframe.toml")), Is.EqualTo(ShippedFiles.Text("airframes/ordinary-hexa.toml")));
        Assert.That(File.ReadAllText(folder.File("example-airframes/quad.toml")), Is.EqualTo(ShippedFiles.Text("airframes/quad.toml")));
    }

    [Test]
    public void A_five_inch_motor_gets_limits_of_its_size_no_tilt_and_a_quad()
    {
        using var folder = new ScratchFolder();

        ToolResult result = Tool.Run(["init", folder.Path, .. FiveInch]);

        RigSpec rig = RigFile.Load(folder.File("rig.toml"));
        Assert.That((result.ExitCode, result.Error), Is.EqualTo((0, "")));
        Assert.That(result.Output, Does.Contain("estimates").And.Contain("ratings").And.Contain("hilbench fly"));
        Assert.That(rig.Text, Does.Not.Contain("tilt").And.Not.Contain("servo"));
        Assert.That(Flight.Airframe.Load(folder.File("airframe.toml")).Arms.Select(arm => arm.IsFixed), Is.EqualTo(Enumerable.Repeat(true, 4)));
        Assert.That((rig.Limits.MinVoltageV, rig.Limits.MaxVoltageV), Is.EqualTo((12.8, 18.0)));
        Assert.That(Rpm.From(rig.Limits.MaxSpeedRadPerS), Is.EqualTo(2400 * 16.8).Within(0.5).Percent);
        Assert.That(rig.Limits.MaxCurrentA, Is.InRange(40, 70));
    }

    // The first two are 5 inch builds on 4S and 6S, the third a 3 inch one, and the last a 22 inch one.
    [Test]
    public void What_it_writes_calibrates_checks_and_flies_with_no_edit([Values(0, 1, 2, 15)] int seed)
    {
        using var folder = new ScratchFolder();

        Assert.That(OrdinaryBuilds.Try(OrdinaryBuilds.Draw(seed), seed, folder.Path), Is.Empty);
    }

    [Test]
    public void No_common_build_is_questioned() =>
        Assert.That(Enumerable.Range(0, OrdinaryBuilds.Common.Count).Select(OrdinaryBuilds.Draw).SelectMany(BuildReview.Questions), Is.Empty);

    // UIUC's static test of the APC 10x7E ends at CT 0.1139 and CP 0.0512.
    [Test]
    public void The_estimate_is_near_a_measured_propeller()
    {
        var build = new Build(PropellerSize.Parse("10x7", "size"), 3, 100);

        Assert.That(build.Ct, Is.EqualTo(0.1139).Within(10).Percent);
        Assert.That(build.Cp, Is.EqualTo(0.0512).Within(25).Percent);
    }

    [TestCase("--propeller 10x4.5 --cells 6 --kv 2400", "speed of sound")]
    [TestCase("--propeller 5x4.3 --cells 4 --kv 240", "too slowly")]
    [TestCase("--propeller 22x10 --cells 3 --kv 900", "would draw about")]
    [TestCase("--propeller 10x45 --cells 3 --kv 920", "like 10x4.5 for a 1045")]
    [TestCase("--propeller 1045 --cells 3 --kv 920", "like \"10x4.5\"")]
    [TestCase("--propeller 10m --cells 3 --kv 920", "outside 1.2 to 40 in")]
    [TestCase("--propeller 10x4.5 --cells 14.8 --kv 920", "cells in series")]
    [TestCase("--propeller 10x4.5 --cells 3 --kv 920 --poles 7", "even")]
    [TestCase("--propeller 10x4.5 --kv 920", "--cells: is missing")]
    [TestCase("--servo", "--propeller: is missing")]
    public void Absurd_parts_are_refused_and_nothing_is_written(string flags, string cause)
    {
        using var folder = new ScratchFolder();

        ToolResult result = Tool.Run(["init", folder.Path, .. flags.Split(' ')]);

        Assert.That((result.ExitCode, result.ErrorLines.Length), Is.EqualTo((2, 1)));
        Assert.That(result.Error, Does.Contain(cause));
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
    }

    [Test]
    public void A_four_cell_motor_on_six_cells_is_questioned()
    {
        using var folder = new ScratchFolder();

        ToolResult result = Tool.Run("init", folder.Path, "--propeller", "5x4.3x3", "--cells", "6", "--kv", "2400");

        Assert.That(result.ExitCode, Is.Zero);
        Assert.That(result.Error, Does.Contain("unusually fast"));
    }

    [Test]
    public void Another_rigs_file_is_neither_overwritten_nor_passed_off_as_this_one()
    {
        using var folder = new ScratchFolder();
        folder.Write("rig.toml", "mine");

        ToolResult result = Tool.Run(["init", folder.Path, .. FiveInch]);

        Assert.That((result.ExitCode, File.ReadAllText(folder.File("rig.toml"))), Is.EqualTo((2, "mine")));
    }

    [Test]
    public void Any_parts_give_files_that_open_or_a_refusal_that_names_a_flag()
    {
        var random = new Random(14);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        for (int trial = 0; trial < 300; trial++)
        {
            double diameterM = Between(0.02, 1.2);
            var size = new PropellerSize(diameterM, diameterM * Between(0.08, 2.2), random.Next(2, 7));
            var build = new Build(size, random.Next(1, StarterRig.MaxCells + 1), Rpm.ToRadPerS(Between(20, 40_000)))
            {
                HasServo = trial % 2 == 0,
            };
            try
            {
                BuildReview.Questions(build);
                Lab.RigOpener.Virtual(RigFile.Parse(StarterRig.Text(build), "rig.toml"), new()).Dispose();
                Flight.Airframe.Parse(StarterAirframe.Text(build), "airframe.toml");
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.StartWith("--"), $"{build}");
            }
        }
    }
}
