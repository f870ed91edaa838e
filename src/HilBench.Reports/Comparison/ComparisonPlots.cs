using HilBench.Files;
using HilBench.Flight;
using HilBench.Flight.Comparison;
using HilBench.Flight.Programs;
using HilBench.Reports.Pages;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace HilBench.Reports.Comparison;

/// <summary>The comparison's figures. A method has the same colour in all of them.</summary>
internal static class ComparisonPlots
{
    private const double GroupWidth = 0.84;

    public static Plot ErrorBoxes(CampaignResult result, string title, string unit, Func<TickDistributions, Histogram> error)
    {
        Plot plot = Boxes(result, title, unit, error, 1);
        plot.Model.Axes.Remove(plot.YAxis);
        plot.Model.Axes.Add(new LogarithmicAxis
        {
            Position = AxisPosition.Left,
            Title = unit,
            AxisTitleDistance = plot.YAxis.AxisTitleDistance,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = plot.YAxis.MajorGridlineColor,
            TicklineColor = plot.YAxis.TicklineColor,
            IntervalLength = 25,
            StringFormat = "0.#######",
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
        });
        return plot;
    }

    public static Plot SpeedBoxes(CampaignResult result) => Boxes(result, "Rotor speed", "rpm", ticks => ticks.SpeedRadPerS, Rpm.From(1));

    public static Plot SpeedShares(CampaignResult result, Trajectory trajectory)
    {
        var plot = new Plot($"Rotor speeds on {Label(trajectory, 40)}", "speed (rpm)", "share of the time (%)");
        plot.Model.Legends[0].LegendItemSpacing = 36;
        foreach (Cell cell in result.Cells.Where(cell => ReferenceEquals(cell.Trajectory, trajectory) && cell.Completed > 0))
        {
            double[] percents = [.. Enumerable.Range(0, 201).Select(step => step / 2.0)];
            IEnumerable<double> speeds = percents.Select(percent => Rpm.From(cell.Ticks.SpeedRadPerS.Quantile(percent / 100)));
            plot.Line(cell.Method.Name(), speeds, percents, Colour(cell.Method));
        }

        return plot;
    }

    // A user's programs take the colours after those of the built-in methods.
    private static int Colour(FlightMethod method) =>
        method is ProgramMethod program ? MethodNames.All.Count + program.Number - 1 : (int)((BuiltInMethod)method).Allocation;

    private static string Label(Trajectory trajectory, int room)
    {
        string name = Path.GetFileName(trajectory.Name);
        return UserText.Printable(name.Length <= room ? name : $"{name[..(room - 1)]}…");
    }

    private static Plot Boxes(CampaignResult result, string title, string unit, Func<TickDistributions, Histogram> figure, double factor)
    {
        IReadOnlyList<Trajectory> trajectories = result.Campaign.Trajectories;
        IReadOnlyList<FlightMethod> methods = result.Campaign.Methods;
        var plot = new Plot(title, "", unit) { IsWide = true };
        (plot.XAxis.Minimum, plot.XAxis.Maximum, plot.XAxis.MajorStep, plot.XAxis.MinorStep) = (-0.5, trajectories.Count - 0.5, 1, 1);
        plot.XAxis.MajorGridlineStyle = LineStyle.None;
        plot.YAxis.AxisTitleDistance = 16;
        plot.Model.Legends[0].LegendItemSpacing = 40;
        plot.XAxis.ExtraGridlines = [.. trajectories.Select((_, index) => index + 0.5)];
        plot.XAxis.ExtraGridlineColor = plot.YAxis.MajorGridlineColor;
        plot.XAxis.LabelFormatter = x =>
            trajectories.ElementAtOrDefault((int)Math.Round(x)) is { } each ? Label(each, 160 / trajectories.Count) : "";
        double slot = GroupWidth / methods.Count;
        foreach ((int place, FlightMethod method) in methods.Index())
        {
            OxyColor colour = Plot.Colour(Colour(method));
            var boxes = new BoxPlotSeries
            {
                Title = method.Name(),
                Stroke = colour,
                Fill = OxyColor.FromAColor(110, colour),
                BoxWidth = 0.75 * slot,
                MedianThickness = 2,
            };
            foreach ((int x, Cell cell) in result.Cells.Where(cell => cell.Method == method).Index().Where(each => each.Item.Completed > 0))
            {
                double At(double share) => factor * figure(cell.Ticks).Quantile(share);
                boxes.Items.Add(new BoxPlotItem(x - (GroupWidth / 2) + ((place + 0.5) * slot), At(0.05), At(0.25), At(0.5), At(0.75), At(0.95)));
            }

            plot.Model.Series.Add(boxes);
        }

        return plot;
    }
}
