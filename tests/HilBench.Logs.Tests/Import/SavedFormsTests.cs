using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using HilBench.Files;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Tests.Import;

/// <summary>One table, saved in the ways that people save tables, always gives the same numbers.</summary>
internal sealed class SavedFormsTests
{
    private const string Names = "Time (s),ESC signal (µs),Torque (N·m),Thrust (gf),Speed (RPM)\n";
    private const string Rows = "0.5,1100,-0.01,10.5,3000\n1.5,1500,-0.02,1200.25,6000\n2.5,1900,-0.04,2400.125,12000\n";
    private const string Plain = Names + Rows;

    private static readonly string Continental = Names.Replace(',', ';') + Rows.Replace(',', ';').Replace('.', ',');

    private static readonly Dictionary<string, string> Forms = new()
    {
        ["Windows line ends"] = Plain.Replace("\n", "\r\n"),
        ["old Mac line ends"] = Plain.Replace('\n', '\r'),
        ["no last line end"] = Plain.TrimEnd(),
        ["blank lines"] = "\n" + Plain.Replace("\n", "\n  \n\n") + ",,,,\n",
        ["tabs"] = Plain.Replace(',', '\t'),
        ["Markdown"] = Regex.Replace(Names + "---,---,---,---,---\n" + Rows, "(?m)^(.+)$", "| $1 |").Replace(",", " | "),
        ["aligned"] = "# " + Plain.Replace(",", "    "),
        ["single spaces"] = Plain.Replace("ESC signal", "ESC").Replace(',', ' '),
        ["space after each comma"] = Plain.Replace(",", ", "),
        ["trailing comma"] = Plain.Replace("\n", ",\n"),
        ["decimal comma"] = Continental,
        ["decimal comma and spaces"] = Continental.Replace(";", "  "),
        ["decimal comma in quotes"] = Regex.Replace(Continental, "[^;\n]+", "\"$0\"").Replace(';', ','),
        ["points between thousands"] = Continental.Replace("1200", "1.200").Replace("3000", "3.000").Replace("1.2000", "12.000"),
        ["commas between thousands"] = Plain.Replace("1200.25", "\"1,200.25\"").Replace("3000", "\"3,000\""),
        ["spaces between thousands"] = Continental.Replace("2400", "2\u00A0400").Replace("3000", "3 000"),
        ["other minus signs"] = Plain.Replace("-0.01", "−0.01").Replace("-0.02", "(0.02)").Replace("-0.04", "0.04-"),
        ["exponents"] = Plain.Replace("3000", "3E+03").Replace("-0.01", "-1e-2"),
        ["upper case"] = Plain.ToUpperInvariant(),
        ["full-width brackets"] = Plain.Replace('(', '（').Replace(')', '）'),
        ["twice encoded"] = Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(Plain)),
        ["saved as ASCII"] = Encoding.ASCII.GetString(Encoding.ASCII.GetBytes(Plain)),
        ["title rows"] = "sep=,\nThrust and speed test, 10\" prop\nPoles,14,Kv,2400,\nVoltage (V),12,,,\n\n" + Plain,
        ["group names above"] = "Run,,Cells,,Probe\n" + Plain,
        ["units below"] = "Time,ESC signal,Torque,Thrust,Speed\n[s],[µs],[N·m],[gf],[RPM]\n" + Rows,
        ["units in names"] = "time_s,escPulse_us,torque_n_m,thrustGrams,motorRPM\n" + Rows,
        ["units after a stroke"] = "t / s,ESC / us,Torque / Nm,Thrust in g,n / rpm\n" + Rows,
        ["units in cells"] = "Time,ESC,Torque,Thrust,Speed\n" + Regex.Replace(Rows, "(.+),(.+),(.+),(.+),(.+)", "$1 s,$2us,$3 Nm,$4 g,$5 rpm"),
        ["labels in cells"] = Regex.Replace(Rows, "(.+),(.+),(.+),(.+),(.+)", "Time: $1 s, PWM: $2, Torque: $3 Nm, Thrust: $4 g, RPM: $5"),
        ["totals below"] = Plain + "Total,4500,-0.07,3610.875,21000\n",
        ["header repeated"] = Plain.Replace("1.5,", Names + "1.5,"),
        ["stray quote"] = Plain.Replace("1.5,", "reset \"brown-out\n1.5,"),
        ["note of two lines"] = Plain.Replace("RPM)", "RPM),Note").Replace("3000", "3000,\"hot\nmotor\"").Replace("6000", "6000,")
            .Replace("12000", "12000,"),
        ["zeros after a power cut"] = Plain + new string('\0', 100_000),
        ["JSON rows"] = $"{{\"motor\": \"a\", \"rows\": [{JsonRows(",")}]}}",
        ["JSON lines"] = JsonRows("\n"),
        ["JSON columns"] = """{"t_s": [0.5, 1.5, 2.5], "pwm": [1100, 1500, 1900], "torque_nm": [-0.01, -0.02, -0.04],"""
            + """ "thrust_g": [10.5, 1200.25, 2400.125], "rpm": [3000, 6000, 12000], "other": [NaN, 1, 2]}""",
    };

    private static IEnumerable<string> FormNames => Forms.Keys;

    [TestCaseSource(nameof(FormNames))]
    public void Every_ordinary_form_gives_the_same_numbers(string form) => AssertPlain(Imported.One(Forms[form]));

    [Test]
    public void Every_ordinary_encoding_gives_the_same_numbers(
        [Values("utf-8", "utf-16", "utf-16BE", "iso-8859-1")] string name, [Values] bool marked)
    {
        var encoding = Encoding.GetEncoding(name);

        AssertPlain(Imported.All([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Plain)]).Single());
    }

    [Test]
    public void Any_numbers_survive_any_separator_and_decimal_mark()
    {
        Gen.Select(Gen.Double[0.001, 1e5].Array[2].Array[3, 30], AnyOf(",.", ";.", ";,", "\t.", "\t,", "|.", " .", " ,")).Check(
            sample =>
            {
                (double[][] rows, string style) = sample;
                string Line(double[] row) =>
                    string.Join(style[0], row.Select(x => x.ToString("E16", CultureInfo.InvariantCulture).Replace('.', style[1])));

                Recording read = Imported.One($"speed_rad/s{style[0]}thrust_N\n{string.Join('\n', rows.Select(Line))}");

                Assert.That(read[Signal.Speed].Values, Is.EqualTo(rows.Select(row => row[0])));
                Assert.That(read[Signal.Thrust].Values, Is.EqualTo(rows.Select(row => row[1])));
            },
            cases: 100);
    }

    [Test]
    public void Damaged_text_gives_finite_numbers_in_time_order_or_a_refusal()
    {
        Gen.Select(AnyOf([.. Forms.Values.Where(form => form.Length < 1000)]),
            Gen.Select(Gen.Int[0, 1000], Gen.Char["019,;.:-e\"\n \t(x{\0"]).Array[1, 8]).Check(
            sample =>
            {
                char[] text = sample.Item1.ToCharArray();
                Array.ForEach(sample.Item2, hit => text[hit.Item1 % text.Length] = hit.Item2);
                try
                {
                    Series[] all = [.. Imported.All(Encoding.UTF8.GetBytes(text)).SelectMany(recording => recording.Signals.Values)];
                    Assert.That(all.All(series => series.Values.Concat(series.TimeS).All(double.IsFinite)
                        && series.TimeS.SequenceEqual(series.TimeS.Order())), Is.True);
                }
                catch (InputException error)
                {
                    Assert.That(error.Message, Does.Contain("log.csv"));
                }
            },
            cases: 1000);
    }

    [TestCase("2.0,1700,-0.03")]
    [TestCase("700,-0.03,1800,9000")]
    [TestCase("2.0,1700,-0.032.2,1800,-0.03,1800,9000")]
    public void A_broken_line_is_dropped_and_named(string line)
    {
        Recording read = Imported.One(Plain.Replace("2.5,", $"{line}\n2.5,").Replace("\n", "\r\n"));

        AssertPlain(read);
        Assert.That(read.Notes, Has.One.EqualTo("1 row dropped: too few or too many cells (line 4)."));
    }

    [TestCase("n/a")]
    [TestCase("#DIV/0!")]
    [TestCase("NaN")]
    [TestCase("Infinity")]
    [TestCase("12x0")]
    [TestCase("1.2.3")]
    [TestCase("11.8 N")]
    public void A_cell_that_is_no_number_of_its_column_is_left_out_and_named(string cell)
    {
        Recording read = Imported.One(Plain.Replace("1200.25", cell));

        Assert.That(read[Signal.Thrust].TimeS, Is.EqualTo(new[] { 0, 2 }));
        Assert.That(read.Notes, Has.One.Contains("1 cell left out as no number (line 3)"));
    }

    [Test]
    public void A_decimal_mark_that_nothing_proves_is_warned_of() =>
        Assert.That(Imported.One("rpm;thrust (N)\n3000;1,234\n6000;4,936\n").Warnings, Has.One.Contains("read as 1.234"));

    [Test]
    public void Each_column_keeps_its_own_decimal_mark_even_where_the_first_rows_do_not_show_it()
    {
        string rest = string.Concat(Enumerable.Repeat("12,5;0.25;0\n", 100));

        Recording read = Imported.One($"volts;amps;thrust (N)\n{rest}12,125;1.234;0.5\n12,0;2.5;1.234\n");

        Assert.That((read[Signal.Voltage].Values[^2], read[Signal.Current].Values[^2], read[Signal.Thrust].Values[^1]),
            Is.EqualTo((12.125, 1.234, 1.234)));
        Assert.That(read.Warnings, Is.Empty);
    }

    [Test]
    public void Two_decimal_marks_in_one_column_are_warned_of() => Assert.That(
        Imported.One("rpm;thrust (N)\n1000;0,25\n2000;0,5\n3000;1.234\n4000;2.5\n").Warnings,
            Has.One.Contains("mixes decimal points and commas (line 5)"));

    [Test]
    public void Units_under_an_aligned_header_are_not_shifted_to_the_wrong_names() => Assert.That(
        Imported.Refusal("step   thrust   load   rpm\n       (N)      (kg)   (rpm)\n1      2        3      3000\n"),
            Does.Contain("states no unit"));

    [TestCase("Time (s),Servo 1 (us),Servo 2 (us),Servo 3 (us),Thrust (gf),Motor Electrical Speed (RPM),Motor Optical Speed (RPM),App "
        + "message\n")]
    [TestCase("")]
    [TestCase("\uFEFF\n\n")]
    [TestCase(Names)]
    [TestCase("[]")]
    public void A_log_without_rows_is_called_empty(string text) => Assert.That(Imported.Refusal(text), Does.Contain("the log is empty"));

    [Test]
    public void What_is_no_table_or_past_a_limit_is_refused_with_the_cause()
    {
        Assert.That(Imported.Refusal("PK\u0003\u0004 and so on"), Does.Contain("Save the table as CSV"));
        Assert.That(Imported.Refusal(new string('\u0001', 500)), Does.Contain("neither a text table nor a run log"));
        Assert.That(Imported.Refusal(Plain + new string('7', LineFilter.MaxLineLength + 1) + "\n"), Does.Contain("limit of 65536 characters"));
        Assert.That(Imported.Refusal(string.Join(',', Enumerable.Range(0, 1001))), Does.Contain("limit of 1000 columns"));
    }

    private static Gen<string> AnyOf(params string[] texts) => Gen.Int[0, texts.Length - 1].Select(i => texts[i]);

    private static string JsonRows(string between) => string.Join(between, Rows.TrimEnd().Split('\n').Select(row =>
        Regex.Replace(row, "(.+),(.+),(.+),(.+),(.+)", """{"time_s": $1, "pwm": $2, "torque_nm": $3, "thrust_g": "$4", "rpm": $5}""")));

    private static void AssertPlain(Recording read)
    {
        Assert.That(read.Signals.Keys, Is.EquivalentTo(new[] { Signal.Throttle, Signal.Torque, Signal.Thrust, Signal.Speed }));
        Assert.That((read.HasTime, read[Signal.Speed].TimeS), Is.EqualTo((true, new[] { 0.0, 1, 2 })));
        Assert.That(read[Signal.Throttle].Values, Is.EqualTo(new[] { 0.1, 0.5, 0.9 }).Within(1e-12));
        Assert.That(read[Signal.Torque].Values, Is.EqualTo(new[] { -0.01, -0.02, -0.04 }));
        Assert.That(read[Signal.Thrust].Values.Select(newtons => newtons / Imported.NewtonsPerGram),
            Is.EqualTo(new[] { 10.5, 1200.25, 2400.125 }).Within(1e-5).Percent);
        Assert.That(read[Signal.Speed].Values, Is.EqualTo(new[] { 100 * Math.PI, 200 * Math.PI, 400 * Math.PI }).Within(1e-6));
    }
}
