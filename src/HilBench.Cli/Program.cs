using HilBench.Cli;

return App.Run(args, Terminal.OfConsole());

// Declared, because ASP.NET Core would otherwise make it public.
internal sealed partial class Program;
