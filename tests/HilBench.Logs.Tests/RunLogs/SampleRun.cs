using HilBench.Logs.RunLogs;

namespace HilBench.Logs.Tests.RunLogs;

/// <summary>A short run of two arms whose values can be written down: arm a turns at 100 (a + 1) + tick rad/s.</summary>
internal static class SampleRun
{
    public const int Ticks = 10;

    /// <param name="afterRecord">Told the length of the file after each data record.</param>
    /// <param name="isVirtual">What the log says of its rig.</param>
    public static byte[] Bytes(Action<int> afterRecord = null, bool isVirtual = true)
    {
        var stream = new MemoryStream();
        Dictionary<string, string> info = new()
        {
            [InfoKeys.ArmCount] = "2",
            [InfoKeys.Virtual] = isVirtual ? "true" : "false",
            [InfoKeys.UnitName(0)] = "left ü",
            [InfoKeys.UnitName(1)] = "right",
            [InfoKeys.Diameter(0)] = "0.254",
        };
        using (var writer = new RunLogWriter(stream, [Topics.Command, Topics.Speed, Topics.Thrust, Topics.Phase], info))
        {
            void Write(LogChannel channel, long micros, params double[] values)
            {
                writer.Write(channel, micros, values);
                writer.Flush();
                afterRecord?.Invoke((int)stream.Length);
            }

            LogChannel[][] arms = [.. Enumerable.Range(0, 2).Select(arm =>
                new[] { writer.Subscribe(Topics.Command, arm), writer.Subscribe(Topics.Speed, arm), writer.Subscribe(Topics.Thrust, arm) })];
            Write(writer.Subscribe(Topics.Phase), 0, (int)Phase.Staircase);
            writer.Event(0, "=armed, \"at last\"");
            for (int tick = 0; tick < Ticks; tick++)
            {
                for (int arm = 0; arm < 2; arm++)
                {
                    Write(arms[arm][0], tick * 5000, tick / 16.0, double.NaN, double.NaN);
                    Write(arms[arm][1], tick * 5000, (100 * (arm + 1)) + tick, 0);
                    Write(arms[arm][2], (tick * 5000) + 1000, arm + (tick / 4.0), tick == 3 ? 1 : 0);
                }
            }

            writer.Info(InfoKeys.Summary, "{}");
        }

        return stream.ToArray();
    }
}
