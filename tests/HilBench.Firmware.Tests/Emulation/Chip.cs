using System.Runtime.InteropServices;

namespace HilBench.Firmware.Tests.Emulation;

internal enum Output
{
    Esc,
    Servo,
    Relay,
}

internal enum CellState
{
    Working,
    Unplugged,
    StuckLow,
}

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Edge(long Cycle, Output Output, int Level);

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Inputs(
    double TachometerCycles, int VoltageCode, int CurrentCode, int AngleCode, CellState Thrust, CellState Torque, int EmergencyStopOpen);

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Counters(
    long Cycle, long AsleepCycles, long LastByteCycle, long LongestCellClockCycles,
    int Overruns, int StrayCellClocks, int Resets, int FlashBytes);

/// <summary>The functions of firmware-interface/tests/emulator/emulator.h, which describes them.</summary>
internal static partial class Chip
{
    public const int MaxEdges = 256;

    private const string Library = "emulator";

    static Chip() => NativeLibrary.SetDllImportResolver(
        typeof(Chip).Assembly, (name, _, _) => name == Library ? NativeLibrary.Load(FirmwareBuild.Emulator) : 0);

    [LibraryImport(Library, EntryPoint = "emulator_open", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint Open(string hexPath, [MarshalAs(UnmanagedType.Bool)] bool hasBootloader);

    [LibraryImport(Library, EntryPoint = "emulator_close")]
    public static partial void Close(nint chip);

    [LibraryImport(Library, EntryPoint = "emulator_reset")]
    public static partial void Reset(nint chip, long bootloaderCycles);

    [LibraryImport(Library, EntryPoint = "emulator_run")]
    [return: MarshalAs(UnmanagedType.Bool)]
    public static partial bool Run(nint chip, long untilCycle, out Counters counters);

    [LibraryImport(Library, EntryPoint = "emulator_hang")]
    public static partial void Hang(nint chip, [MarshalAs(UnmanagedType.Bool)] bool interruptsOn);

    [LibraryImport(Library, EntryPoint = "emulator_ram_used")]
    public static partial int RamUsed(nint chip);

    [LibraryImport(Library, EntryPoint = "emulator_set_inputs")]
    public static partial void SetInputs(nint chip, in Inputs inputs);

    [LibraryImport(Library, EntryPoint = "emulator_finish_conversion")]
    public static partial void FinishConversion(nint chip, int cell, int counts);

    [LibraryImport(Library, EntryPoint = "emulator_take_edges")]
    public static partial int TakeEdges(nint chip, Span<Edge> edges);

    [LibraryImport(Library, EntryPoint = "emulator_send")]
    public static partial void Send(nint chip, ReadOnlySpan<byte> bytes, int count);

    [LibraryImport(Library, EntryPoint = "emulator_receive")]
    public static partial int Receive(nint chip, Span<byte> bytes, int capacity);
}
