using System.Text.RegularExpressions;

namespace HilBench.Allocation.Tests;

internal sealed partial class ManualExampleTests
{
    [Test]
    public void The_manuals_example_speeds_up_the_left_side_to_roll_right()
    {
        // The manual's example starts here.
        UnitModel unit = UnitModel.Reference with { MinTiltRad = -Math.PI, MaxTiltRad = Math.PI };
        var allocator = new Allocator(Arm.Ring(6, lengthM: 0.35, unit), AllocationMethod.Bounded, new() { PeriodS = 0.005 });

        // In a controller these are the servos' and the ESCs' feedback. Here they are a hover.
        double[] tilt = new double[6], speed = new double[6];
        allocator.Trim(new Wrench(0, 0, 47.4, 0, 0, 0), tilt, speed);

        // Once a tick:
        double[] tiltCommand = new double[6], speedCommand = new double[6];
        allocator.Step(new Wrench(Fx: 0, Fy: 0, Fz: 47.4, Mx: 0.5, My: 0, Mz: 0), tilt, speed, tiltCommand, speedCommand);
        Console.WriteLine($"{string.Join(' ', speedCommand.Select(Math.Floor))} rad/s; unmet: {allocator.Unmet.Mx:F2} N m");
        // It ends here.

        Assert.That(speedCommand[..3], Has.All.GreaterThan(speed[0]));
        Assert.That(speedCommand[3..], Has.All.LessThan(speed[0]));
        Assert.That(allocator.Unmet.Mx, Is.Zero.Within(0.005));
    }

    [Test]
    public void The_manual_shows_the_example_that_is_run()
    {
        string source = File.ReadAllText(Checkout.File("tests/HilBench.Allocation.Tests/ManualExampleTests.cs")).ReplaceLineEndings("\n");
        string example = Example().Match(source).Groups[1].Value.Replace("\n        ", "\n", StringComparison.Ordinal);

        Assert.That(
            File.ReadAllText(Checkout.File("docs/allocation.md")).ReplaceLineEndings("\n"),
            Does.Contain($"```csharp\nusing HilBench.Allocation;\n{example}\n```"));
    }

    [GeneratedRegex(@"starts here\.(.*?)\n *// It ends", RegexOptions.Singleline)]
    private static partial Regex Example();
}
