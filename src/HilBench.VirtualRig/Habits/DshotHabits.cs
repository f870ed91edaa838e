using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.VirtualRig.Habits;

/// <summary>How a DShot ESC, and the board that hears it, depart from ideal ones. The defaults are a healthy AM32 on a clean wire.</summary>
internal sealed record DshotHabits
{
    private static readonly Channel[] AllTelemetry = [Channel.Voltage, Channel.Current, Channel.EscTemperature];

    public static string[] Keys { get; } =
    [
        "dshot_answers", "dshot_hears_600", "dshot_telemetry", "dshot_damaged_replies", "dshot_missing_replies", "dshot_wild_replies",
        "dshot_start_garbage", "dshot_jitter", "esc_clock_error", "esc_current_error", "motor_poles", "usb_bursts", "esc_firmware",
    ];

    /// <summary>It has bidirectional DShot. Otherwise it takes no inverted frame, and so neither answers nor turns.</summary>
    public bool Answers { get; init; } = true;

    /// <summary>It can follow DShot600, as a slow processor or a long wire cannot.</summary>
    public bool Hears600 { get; init; } = true;

    /// <summary>It sends no voltage or current, its temperature once a second, and forgets to at each stop. Otherwise it is AM32.</summary>
    public bool IsBluejay { get; init; }

    /// <summary>What its extended telemetry holds.</summary>
    public IReadOnlyList<Channel> Telemetry { get; init; } = AllTelemetry;

    /// <summary>The share of replies that noise spoils. A few of those still pass for good ones.</summary>
    public double DamagedReplies { get; init; }

    public double MissingReplies { get; init; }

    /// <summary>The share of replies with which a run of up to four absurd speeds begins, while it drives.</summary>
    public double WildReplies { get; init; }

    /// <summary>Until it has found the commutation of a slow rotor, it reports speeds that are guesses.</summary>
    public bool StartGarbage { get; init; }

    /// <summary>Multiplies the usual noise of a speed. With little of it, a steady period repeats for seconds.</summary>
    public double Jitter { get; init; } = 0.5;

    /// <summary>The share by which its oscillator runs fast, which makes every period read that much longer.</summary>
    public double ClockError { get; init; }

    /// <summary>The share by which its current reads high.</summary>
    public double CurrentError { get; init; }

    /// <summary>The motor's magnets, where they are not as many as the rig file says.</summary>
    public int? MotorPoles { get; init; }

    /// <summary>The board is on USB, and its frames are held back for up to this long.</summary>
    public double UsbBurstS { get; init; }

    public DshotHabits With(TomlSection section) => new()
    {
        Answers = section["dshot_answers"]?.Flag() ?? Answers,
        Hears600 = section["dshot_hears_600"]?.Flag() ?? Hears600,
        IsBluejay = section["esc_firmware"]?.Choice(("am32", false), ("bluejay", true)) ?? IsBluejay,
        Telemetry = section["dshot_telemetry"]?.Items().Select(ReadChannel).ToArray() ?? Telemetry,
        DamagedReplies = section["dshot_damaged_replies"]?.Quantity(Dimension.Share, "0 %", "100 %") ?? DamagedReplies,
        MissingReplies = section["dshot_missing_replies"]?.Quantity(Dimension.Share, "0 %", "100 %") ?? MissingReplies,
        WildReplies = section["dshot_wild_replies"]?.Quantity(Dimension.Share, "0 %", "10 %") ?? WildReplies,
        StartGarbage = section["dshot_start_garbage"]?.Flag() ?? StartGarbage,
        Jitter = section["dshot_jitter"]?.Number(0, 100) ?? Jitter,
        ClockError = section["esc_clock_error"]?.Quantity(Dimension.Share, "-5 %", "5 %") ?? ClockError,
        CurrentError = section["esc_current_error"]?.Quantity(Dimension.Share, "-90 %", "200 %") ?? CurrentError,
        MotorPoles = section["motor_poles"]?.Integer(2, 100) ?? MotorPoles,
        UsbBurstS = section["usb_bursts"]?.Quantity(Dimension.Time, "0 s", "100 ms") ?? UsbBurstS,
    };

    private static Channel ReadChannel(TomlValue word) =>
        word.Choice(("voltage", Channel.Voltage), ("current", Channel.Current), ("esc_temperature", Channel.EscTemperature));
}
