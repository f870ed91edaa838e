using HilBench.Cli;

return App.Run(args, Terminal.OfConsole());
