using HilBench.Identification;
using HilBench.Reports;

namespace HilBench.Cli;

/// <summary>A calibration record on the terminal: its figures, what is missing and why, and its warnings.</summary>
internal static class CalibrationSummary
{
    public static void Print(Terminal terminal, CalibrationRecord record, PerformanceView view)
    {
        terminal.Say($"Calibration of {record.UnitName}{(record.IsVirtual == true ? " (virtual rig)" : "")}");
        if (record.Figures.Count > 0)
        {
            terminal.Table(CalibrationWords.TableHeader, CalibrationWords.TableRows(record));
        }

        string?[] sentences =
            [CalibrationWords.Hover(record), CalibrationWords.Power(record), CalibrationWords.Esc(record), CalibrationWords.Curves(record)];
        foreach (string sentence in StandWords.Of(record).Concat(sentences.OfType<string>()))
        {
            terminal.Say(sentence);
        }

        if (record.NotIdentified.Count > 0)
        {
            terminal.Say("Not identified:");
        }

        foreach ((string names, string reason) in CalibrationWords.Gaps(record))
        {
            terminal.Say($"  {names}: {reason}");
        }

        PerformanceSummary.Print(terminal, record, view);
        foreach (string warning in record.Warnings)
        {
            terminal.Warn(warning);
        }
    }
}
