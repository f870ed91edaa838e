using System.Text.Json.Nodes;

namespace HilBench.Cli.Tests;

internal sealed record ToolResult(int ExitCode, string Output, string Error)
{
    public JsonNode Json => JsonNode.Parse(Output);

    public string[] ErrorLines => Error.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>Runs a command line inside the test's own process.</summary>
internal static class Tool
{
    public static ToolResult Run(params string[] args) => RunWithInput("", args);

    public static ToolResult RunWithInput(string input, params string[] args)
    {
        using StringWriter output = new(), error = new();
        int exitCode = App.Run(args, new Terminal(new StringReader(input), TextWriter.Synchronized(output), TextWriter.Synchronized(error)));
        return new ToolResult(exitCode, output.ToString(), error.ToString());
    }
}
