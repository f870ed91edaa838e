using System.Globalization;
using System.Runtime.InteropServices;
using HilBench.Devices.Serial;

namespace HilBench.Devices.Header;

/// <summary>One of the kernel's GPIO chips.</summary>
/// <param name="Number">As in <c>/dev/gpiochip0</c>.</param>
/// <param name="Label">The kernel's name for it; empty where it may not be opened.</param>
internal sealed record GpioChip(int Number, string Label)
{
    private const string Prefix = "gpiochip";
    private const nuint GetChipInfo = 0x8044B401;

    public string Path => $"/dev/{Prefix}{Number}";

    /// <summary>The chip of the header. On a Raspberry Pi 5 its number is 0 or 4, depending on the kernel, so it goes by its label.</summary>
    public static GpioChip OfHeader(IEnumerable<GpioChip> chips) =>
        chips.OrderBy(chip => !chip.Label.StartsWith("pinctrl-", StringComparison.Ordinal)).ThenBy(chip => chip.Number).FirstOrDefault()
        ?? new GpioChip(0, "");

    public static IEnumerable<GpioChip> List()
    {
        foreach (string path in Libc.IsSupported ? Directory.GetFiles("/dev", $"{Prefix}*") : [])
        {
            if (int.TryParse(System.IO.Path.GetFileName(path)[Prefix.Length..], CultureInfo.InvariantCulture, out int number))
            {
                yield return new GpioChip(number, LabelOf(path));
            }
        }
    }

    // struct gpiochip_info is a name and a label of 32 bytes each, and a count of lines.
    private static unsafe string LabelOf(string path)
    {
        int descriptor = Libc.Open(path, Libc.ReadOnly | Libc.NonBlocking | Libc.CloseOnExec);
        if (descriptor < 0)
        {
            return "";
        }

        byte* info = stackalloc byte[68];
        string? label = Libc.Ioctl(descriptor, GetChipInfo, info) == 0 ? Marshal.PtrToStringUTF8((nint)(info + 32)) : null;
        _ = Libc.Close(descriptor);
        return label ?? "";
    }
}
