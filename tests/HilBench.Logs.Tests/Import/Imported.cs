using System.Text;
using HilBench.Files;
using HilBench.Logs.Import;
using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Tests.Import;

/// <summary>Imports a table that a test has written out.</summary>
internal static class Imported
{
    public const double RadPerSPerRpm = Math.PI / 30;
    public const double NewtonsPerGram = 0.00980665;

    public static ImportOptions Map(string map) => new() { Map = ColumnChoice.Parse([map]) };

    public static Recording One(string text, ImportOptions options = null, string name = "log.csv") =>
        All(Encoding.UTF8.GetBytes(text), options, name).Single();

    public static IReadOnlyList<Recording> All(byte[] bytes, ImportOptions options = null, string name = "log.csv")
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.File(name), bytes);
        return LogImport.Read(folder.File(name), options ?? new ImportOptions());
    }

    public static string Refusal(string text, ImportOptions options = null) => Assert.Throws<InputException>(() => One(text, options)).Message;
}
