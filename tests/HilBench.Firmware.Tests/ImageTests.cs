using HilBench.Firmware.Tests.Emulation;

namespace HilBench.Firmware.Tests;

public sealed class ImageTests
{
    [Test]
    public void The_portable_core_reads_and_writes_the_shared_frames([Values("frames.txt", "frames-v2.txt")] string file)
    {
        FirmwareBuild.Require("make gcc", "make", "cc");
        int frames = File.ReadLines(Checkout.File($"firmware-interface/{file}")).Count(line => line.Length > 0 && line[0] != '#');

        Assert.That(FirmwareBuild.Make("check"), Does.Contain($"{frames} frames right, 0 wrong"));
    }

    [Test]
    public void The_image_uses_under_three_quarters_of_flash_and_RAM()
    {
        using var board = new ProbedBoard();
        board.Spin(7000);
        board.Arm();
        board.Drive(3000, 3000, 1e6);

        (int flash, int ram) = (board.Uno.Counters.FlashBytes, board.Uno.RamUsed);

        TestContext.Out.WriteLine($"flash {flash} bytes, RAM with the deepest stack {ram} bytes");

        // A Nano's bootloader takes 2 KiB of the 32.
        Assert.That(flash, Is.InRange(1, 0.75 * 30 * 1024));
        Assert.That(ram, Is.InRange(1, 0.75 * 2048));
    }
}
