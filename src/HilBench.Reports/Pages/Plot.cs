using System.Text.RegularExpressions;
using HilBench.Files;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace HilBench.Reports.Pages;

/// <summary>An x-y plot in the reports' style. Long series are thinned, keeping their extremes, so that a page stays small.</summary>
internal sealed partial class Plot
{
    private const int MaxPoints = 1200;
    private const int LegendRowHeight = 18;
    private const double SlantOfNames = -45;

    // Okabe and Ito's palette, which colour-blind readers can tell apart.
    private static readonly OxyColor[] Palette =
        [.. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000 #8B97A5".Split(' ').Select(OxyColor.Parse)];

    public Plot(string title, string xLabel, string yLabel)
    {
        XAxis = Axis(AxisPosition.Bottom, xLabel);
        YAxis = Axis(AxisPosition.Left, yLabel);
        Model = new PlotModel
        {
            Title = UserText.Printable(title),
            TitleFontSize = 14,
            // OxyPlot knows this font's widths. The style sheet names others of the same widths.
            DefaultFont = "Arial",
            Culture = System.Globalization.CultureInfo.InvariantCulture,
            PlotAreaBorderColor = Colour(Grey),
            Padding = new OxyThickness(8, 4, 16, 8),
            Axes = { XAxis, YAxis },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.BottomLeft,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendMargin = 0,
                    LegendPadding = 6,
                },
            },
        };
    }

    public static int Black => 6;

    public static int Grey => 7;

    /// <summary>For what the methods below do not draw, such as box plots.</summary>
    public PlotModel Model { get; }

    public LinearAxis XAxis { get; }

    public LinearAxis YAxis { get; }

    /// <summary>Takes the page's whole width.</summary>
    public bool IsWide { get; init; }

    public static OxyColor Colour(int index) => Palette[index % Palette.Length];

    /// <summary>A line; NaN leaves a gap. Without a name it stays out of the legend.</summary>
    public Plot Line(string? name, IEnumerable<double> x, IEnumerable<double> y, int colour, bool dashed = false)
    {
        LineStyle style = dashed ? LineStyle.Dash : LineStyle.Solid;
        var line = new LineSeries { Title = Label(name), Color = Colour(colour), StrokeThickness = 1.5, LineStyle = style };
        line.Points.AddRange(Thin(x, y));
        Model.Series.Add(line);
        return this;
    }

    public Plot Points(string? name, IEnumerable<double> x, IEnumerable<double> y, int colour, double size = 3)
    {
        OxyColor fill = OxyColor.FromAColor(170, Colour(colour));
        var points = new ScatterSeries { Title = Label(name), MarkerType = MarkerType.Circle, MarkerSize = size, MarkerFill = fill };
        points.Points.AddRange(Thin(x, y).Where(point => point.IsDefined()).Select(point => new ScatterPoint(point.X, point.Y)));
        Model.Series.Add(points);
        return this;
    }

    /// <summary>The shaded area between two curves.</summary>
    public Plot Band(string? name, IReadOnlyList<double> x, IEnumerable<double> low, IEnumerable<double> high, int colour)
    {
        OxyColor shade = OxyColor.FromAColor(60, Colour(colour));
        var band = new AreaSeries { Title = Label(name), Fill = shade, Color = shade, Color2 = shade, StrokeThickness = 1 };
        band.Points.AddRange(Thin(x, low));
        band.Points2.AddRange(Thin(x, high));
        Model.Series.Add(band);
        return this;
    }

    /// <param name="id">Unique within the page: OxyPlot numbers each plot's clip paths from 1.</param>
    /// <param name="forPhone">Draws it narrow. Shrinking the usual drawing would shrink its text too.</param>
    internal string ToSvg(string id, bool forPhone = false)
    {
        (int width, int height) = forPhone ? (420, 300 + (LegendRowHeight * Model.Series.Count(series => series.Title is not null) / 2))
            : IsWide ? (1140, 300)
            : (570, 350);
        XAxis.Angle = forPhone && XAxis.LabelFormatter is not null ? SlantOfNames : 0;
        string svg = SvgExporter.ExportToString(Model, width, height, isDocument: false, new TextRuler());
        svg = svg[svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal))..];
        svg = ClipPathId().Replace(svg, $"$1{id}-clip");
        svg = Geometry().Replace(svg, attribute => LongFraction().Replace(attribute.Value, "$1"));
        string label = System.Net.WebUtility.HtmlEncode(Model.Title);
        return $"<svg{(forPhone ? " class=\"phone\"" : "")} viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{label}\"{svg}";
    }

    private static string? Label(string? name) => name is null ? null : UserText.Printable(name);

    private static LinearAxis Axis(AxisPosition position, string label) => new()
    {
        Position = position,
        Title = Label(label),
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = OxyColor.Parse("#E8ECF1"),
        TicklineColor = Colour(Grey),
        MinorTickSize = 0,
        AxisTitleDistance = 6,
        IntervalLength = position == AxisPosition.Left ? 40 : 70,
        MinimumPadding = 0.03,
        MaximumPadding = 0.03,
    };

    private static IEnumerable<DataPoint> Thin(IEnumerable<double> x, IEnumerable<double> y)
    {
        DataPoint[] points = [.. x.Zip(y, (a, b) => double.IsFinite(a) && double.IsFinite(b) ? new DataPoint(a, b) : DataPoint.Undefined)];
        return points.Length <= MaxPoints ? points : points.Chunk((2 * points.Length / MaxPoints) + 1).SelectMany(Extremes);
    }

    private static IEnumerable<DataPoint> Extremes(DataPoint[] bucket)
    {
        int low = 0, high = 0;
        for (int i = 1; i < bucket.Length; i++)
        {
            low = bucket[i].Y < bucket[low].Y || !bucket[low].IsDefined() ? i : low;
            high = bucket[i].Y > bucket[high].Y || !bucket[high].IsDefined() ? i : high;
        }

        return [bucket[Math.Min(low, high)], bucket[Math.Max(low, high)]];
    }

    [GeneratedRegex("(id=\"|url\\(#)clipPath")]
    private static partial Regex ClipPathId();

    [GeneratedRegex(" (points|cx|cy)=\"[-0-9., ]*\"")]
    private static partial Regex Geometry();

    [GeneratedRegex(@"(\.[0-9])[0-9]+")]
    private static partial Regex LongFraction();

    /// <summary>OxyPlot's own ruler takes font sizes for points, and so measures a quarter less than a browser draws.</summary>
#pragma warning disable CS0618 // Obsolete as a way to make PDFs. It is still what the SVG exporter measures with.
    private sealed class TextRuler() : PdfRenderContext(1, 1, OxyColors.White)
#pragma warning restore CS0618
    {
        // A computer without Arial's widths falls back on a font such as DejaVu Sans, and a legend's last letters would be cut off.
        private const double WiderFont = 1.18;

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            base.MeasureText(text, fontFamily, fontSize * WiderFont * 96 / 72, fontWeight);
    }
}
