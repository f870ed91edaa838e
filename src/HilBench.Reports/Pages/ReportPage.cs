using System.Net;
using System.Text;
using HilBench.Files;

namespace HilBench.Reports.Pages;

internal enum Tone
{
    Plain,
    Good,
    Warning,
    Bad,
}

/// <summary>A sentence at the top of a report.</summary>
internal readonly record struct Finding(string Text, Tone Tone = Tone.Plain);

/// <summary>
/// One HTML file that needs no network and runs no script. Every string that it is given is text, never markup.
/// Findings gather at the top, in whatever order the sections add them.
/// </summary>
/// <param name="title">The page's heading.</param>
/// <param name="provenance">What was measured on what: one of the sentences of <see cref="Provenance"/>.</param>
internal sealed class ReportPage(string title, string provenance)
{
    // On a phone, each row of a wider table becomes a block in which every cell carries its column's name.
    private const int MostColumnsOnPhone = 4;

    // A longer table with no verdicts is read down its columns, so it scrolls sideways instead.
    private const int MostRowsToStack = 30;

    private readonly List<Finding> findings = [];
    private readonly StringBuilder body = new();
    private int figures;
    private bool inFigures;

    public IReadOnlyList<Finding> Findings => findings;

    public void Find(string text, Tone tone = Tone.Plain) => findings.Add(new Finding(text, tone));

    public void Heading(string text) => Block($"<h2>{Escape(text)}</h2>");

    public void Paragraph(string text) => Block($"<p>{Escape(text)}</p>");

    public void List(IEnumerable<string> items) => Block($"<ul>{string.Concat(items.Select(item => $"<li>{Escape(item)}</li>"))}</ul>");

    /// <param name="header">The columns' names.</param>
    /// <param name="rows">The cells, by row.</param>
    /// <param name="toneOf">Colours a cell by its text.</param>
    public void Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows, Func<string, Tone>? toneOf = null)
    {
        string[] names = [.. header.Select(Escape)];
        IEnumerable<string>[] all = [.. rows];
        bool stacks = names.Length > MostColumnsOnPhone && (all.Length <= MostRowsToStack || toneOf is not null);
        string Label(int column) => stacks ? $" data-label=\"{names.ElementAtOrDefault(column)}\"" : "";
        string Cell(string text, int column) => $"<td{Label(column)}{Class(toneOf?.Invoke(text) ?? Tone.Plain)}>{Escape(text)}</td>";
        string head = string.Concat(names.Select(name => $"<th>{name}</th>"));
        IEnumerable<string> lines = all.Select(row => $"<tr>{string.Concat(row.Select(Cell))}</tr>\n");
        string classes = stacks ? "scroll stacks" : "scroll";
        Block($"<div class=\"{classes}\"><table><thead><tr>{head}</tr></thead><tbody>\n{string.Concat(lines)}</tbody></table></div>");
    }

    /// <summary>Figures that follow one another stand side by side where there is room. Each is drawn again for a phone.</summary>
    public void Figure(Plot plot, string caption)
    {
        body.Append(inFigures ? "" : "<div class=\"figures\">\n").Append(plot.IsWide ? "<figure class=\"wide\">" : "<figure>")
            .Append(plot.ToSvg($"f{++figures}")).Append(plot.ToSvg($"f{figures}p", forPhone: true))
            .Append("<figcaption>").Append(Escape(caption)).Append("</figcaption></figure>\n");
        inFigures = true;
    }

    public string ToHtml()
    {
        using var style = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css") ?? Stream.Null);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Escape(title)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{Escape(title)}</h1>
            <p class="provenance">{Escape(provenance)}</p>
            <h2>Findings</h2>
            <ul class="findings">
            {string.Concat(findings.Select(finding => $"<li{Class(finding.Tone)}>{Escape(finding.Text)}</li>\n"))}</ul>
            {body}{(inFigures ? "</div>" : "")}
            <footer>HilBench {Escape(Product.Version)}</footer>
            </body>
            </html>

            """;
    }

    public void Save(string path) => OutputFile.WriteText(path, ToHtml());

    private static string Escape(string text) => WebUtility.HtmlEncode(UserText.Printable(text));

    private static string Class(Tone tone) => tone == Tone.Plain ? "" : $" class=\"{tone.ToString().ToLowerInvariant()}\"";

    private void Block(string html)
    {
        body.Append(inFigures ? "</div>\n" : "").Append(html).Append('\n');
        inFigures = false;
    }
}
