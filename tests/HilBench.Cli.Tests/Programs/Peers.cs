namespace HilBench.Cli.Tests.Programs;

/// <summary>Small shell scripts that stand for a user's program.</summary>
internal static class Peers
{
    /// <summary>Answers 20 lines well.</summary>
    public static string GoodStart => $"for n in $(seq 20); do read line || exit; echo '{Answer(607)}'; done; read line; ";

    public static string Answer(object speed) =>
        $"{{\"tilt_command_rad\":[0,0,0,0,0,0],\"speed_command_rad_s\":[{string.Join(',', Enumerable.Repeat(speed, 6))}]}}";

    public static string Command(ScratchFolder scratch, string script) => $"'{Installed.Program("sh")}' '{scratch.Write("peer.sh", script)}'";
}
