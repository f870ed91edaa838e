using System.Diagnostics;

namespace HilBench.Firmware.Tests.Emulation;

/// <summary>Runs the Makefile of firmware-interface/, as a user would. A test whose tools are absent is skipped.</summary>
internal static class FirmwareBuild
{
    private static readonly Lazy<string> Built = new(() => Make("uno", "emulator"));
    private static readonly Lazy<string> BuiltForPico = new(() => Make("pico"));

    /// <summary>The file that <c>make flash</c> writes to a board.</summary>
    public static string Image => BuiltFile("bench-board.hex");

    public static string Emulator => BuiltFile("libemulator.so");

    /// <summary>The file that is dragged onto a Pico.</summary>
    public static string PicoImage
    {
        get
        {
            Require("make gcc-arm-none-eabi", "make", "arm-none-eabi-gcc");
            _ = BuiltForPico.Value;
            return Checkout.File("firmware-interface/build/pico-board.uf2");
        }
    }

    public static void Require(string packages, params string[] programs)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        if (programs.FirstOrDefault(program => !folders.Any(folder => File.Exists(Path.Combine(folder, program)))) is { } missing)
        {
            Assert.Ignore($"Needs {missing}: apt install {packages}");
        }
    }

    /// <returns>What it printed.</returns>
    public static string Make(params string[] targets)
    {
        var start = new ProcessStartInfo("make", ["-s", "-C", Checkout.File("firmware-interface"), .. targets])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process make = Process.Start(start);
        Task<string> errors = make.StandardError.ReadToEndAsync();
        string output = make.StandardOutput.ReadToEnd();
        make.WaitForExit();
        return make.ExitCode == 0 ? output : throw new InvalidOperationException($"make failed:\n{output}{errors.Result}");
    }

    private static string BuiltFile(string name)
    {
        Require("make gcc gcc-avr avr-libc libsimavr-dev libelf-dev", "make", "cc", "avr-gcc");
        if (!File.Exists(Path.Combine(Environment.GetEnvironmentVariable("SIMAVR_INCLUDE") ?? "/usr/include/simavr", "sim_avr.h")))
        {
            Assert.Ignore("Needs simavr's headers: apt install libsimavr-dev libelf-dev, or set SIMAVR_INCLUDE.");
        }

        _ = Built.Value;
        return Checkout.File($"firmware-interface/build/{name}");
    }
}
