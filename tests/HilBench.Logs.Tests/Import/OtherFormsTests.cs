using System.IO.Compression;
using System.Text;
using CsCheck;
using HilBench.Files;
using HilBench.Logs.Import;
using HilBench.Logs.Import.Forms;

namespace HilBench.Logs.Tests.Import;

internal sealed class OtherFormsTests
{
    private const string Markdown = "# Motor\n\n| Part | Mass |\n|--|--|\n| 1 | 2 |\n| 3 | 4 |\n\n## 10x4\n\n"
        + "\e[32m| **RPM** | Thrust<br>(N) |\e[0m\n|---:|:-:|\n| 3000 | 1 |\n| 6000 | `4` |\n| 9000 | oops |\n\nText.\n";

    private const string Apc =
        "  4.5x3   (45x3.dat)\n\n  PROP RPM =  6000\n\n V J Pe Ct Cp PWR Torque Thrust\n (mph) (Adv_Ratio) - - - (Hp) (In-Lbf) (Lbf)\n"
        + " 0.00 0.0000 0.0 0.1000 0.0400 0.001 0.011 0.050\n 5.00 0.2000 0.4 0.0800 0.0400 0.001 0.010 0.040\n"
        + "  PROP RPM =  12000\n\n 0.00 0.0000 0.0 0.1000 0.0400 0.008 0.039 0.200\n  PROP RPM =  18000\n\n 0.00 0.0000 -NaN -NaN\n"
        + "  PROP RPM =  42000\n\n 0.00 0.0000 0.0 0.1100 0.1200 0.900 1.470 2.695\n";

    [TestCase("rpm   thrust [N]\n3000 [12.0]  1.5 [0.1]\n6000 [9]  6.0 [0.2]\n")]
    [TestCase("rpm,thrust (N)\n3000±12,1.5 ± 0.1\n6000±9,6.0 +/- 0.2\n")]
    [TestCase("rpm;thrust (N)\n3000 (12);1,5 ± 0,1\n6000 (9);6,0 ± 0,2\n")]
    public void A_value_s_scatter_is_left_out(string table) => Assert.That(Imported.One(table)[Signal.Thrust].Values, Is.EqualTo(new[] { 1.5, 6 }));

    [Test]
    public void A_document_s_one_table_of_readings_is_found_and_its_lines_keep_their_numbers()
    {
        Recording read = Imported.One(Markdown);

        Assert.That(read[Signal.Thrust].Values, Is.EqualTo(new[] { 1, 4 }));
        Assert.That(read.Notes, Has.One.Contains("no number (line 14)").And.One.Contains("Passed over: log.csv, the table on line 3"));
    }

    [Test]
    public void Several_tables_are_units_named_by_their_headings() => Assert.That(
        Imported.All(Encoding.UTF8.GetBytes(Markdown + Markdown.Replace("10x4", "11x5"))).Select(unit => unit.UnitName),
        Is.EqualTo("10x4 11x5".Split(' ')));

    [Test]
    public void An_APC_file_gives_its_static_rows_without_their_rounding()
    {
        Recording read = Imported.One(Apc);

        Assert.That(read[Signal.Speed].Values, Is.EqualTo(new[] { 200 * Math.PI, 400 * Math.PI }).Within(1e-6));
        Assert.That(read[Signal.Thrust].Values[1], Is.EqualTo(0.2 * 4.448222).Within(1e-5));
        Assert.That(read[Signal.Torque].Values[0], Is.EqualTo(0.010 * 0.1129848).Within(1e-8));
        Assert.That(read.DiameterM, Is.EqualTo(0.1143).Within(1e-9));
        Assert.That(read.Notes, Has.One.Contains("2 of 4 speeds. 1 row left out: not static. 1 speed left out"));
    }

    [TestCase("Loop Iteration,TIME (US),rcCommand[3],Vbat Latest (V),MOTOR[0],MOTOR[1],ERPM[0],ERPM[1]", "16.00", 14)]
    [TestCase("loopIteration, time (us), rcCommand[3], vbatLatest (V), motor[0], motor[1], eRPM[0], eRPM[1]", "16.00", 14)]
    [TestCase("\"Product\",\"Blackbox\"\n\"motor_poles\",14\n\"loopIteration\",\"time\",\"rcCommand[3]\",\"vbatLatest\","
        + "\"motor[0]\",\"motor[1]\",\"eRPM[0]\",\"eRPM[1]\"", "1600", null)]
    public void A_blackbox_gives_each_motor_s_command_and_a_hundred_times_its_eRPM(string header, string volts, int? poles)
    {
        string table = $"{header}\n0,1000,1100,{volts},300,48,70,140\n1,2000,1900,{volts},400,2047,80,700\n2,3000,1900,{volts},400,2047,80,700\n";

        Recording second = Imported.All(Encoding.UTF8.GetBytes(table), new ImportOptions { Poles = poles })[1];

        Assert.That(second[Signal.Speed].Values[0], Is.EqualTo(2000 * Imported.RadPerSPerRpm).Within(1e-6));
        Assert.That(second[Signal.Throttle].Values, Is.EqualTo(new[] { 0, 1, 1 }).Within(1e-9));
        Assert.That(new[] { second[Signal.Voltage].Values[0], second[Signal.Speed].TimeS[1] }, Is.EqualTo(new[] { 16, 0.001 }).Within(1e-9));
    }

    [Test]
    public void An_electrical_speed_that_may_be_in_hundreds_is_questioned() =>
        Assert.That(Imported.One("erpm,thrust (N)\n250,1\n500,4\n", new ImportOptions { Poles = 14 }).Warnings,
            Has.One.Contains("speed=col1:100erpm"));

    [Test]
    public void A_workbook_s_sheet_is_asked_for_only_where_several_hold_a_table()
    {
        byte[] one = Xlsx(("Notes", "Read me"), ("12 V", "RPM,Thrust (N)\n3000,1.234\n6000,4"));
        byte[] two = Xlsx(("12 V", "RPM,Thrust (N)\n3000,1\n6000,4"), ("16 V", "RPM,Thrust (N)\n3000,2\n6000,8"));

        Assert.That(Imported.All(one)[0][Signal.Thrust].Values, Is.EqualTo(new[] { 1.234, 4 }));
        Assert.That(() => Imported.All(two), Throws.TypeOf<InputException>().With.Message.Contains("--sheet \"12 V\""));
        Assert.That(Imported.All(two, new ImportOptions { Sheet = "16 v" })[0][Signal.Thrust].Values[0], Is.EqualTo(2));
        Assert.That(Imported.All(two, new ImportOptions { Sheet = "2" })[0][Signal.Thrust].Values[0], Is.EqualTo(2));
        Assert.That(() => Imported.All(two, new ImportOptions { Sheet = "3" }), Throws.TypeOf<InputException>().With.Message.Contains("no sheet"));
    }

    [Test]
    public void A_workbook_that_unpacks_past_the_limit_is_refused_unread()
    {
        byte[] bytes = Xlsx(("A", "RPM,Thrust (N)\n3000,1\n6000,4"));
        int unpackedSize = bytes.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24;
        BitConverter.GetBytes((uint)Workbook.MaxUnpackedBytes).CopyTo(bytes, unpackedSize);

        Assert.That(() => Imported.All(bytes), Throws.TypeOf<InputException>().With.Message.Contains("limit of 128 MiB"));
    }

    [Test]
    public void A_PX4_log_pairs_each_ESC_with_its_motor_and_undoes_the_thrust_model()
    {
        IReadOnlyList<Recording> units = Imported.All(Px4());

        Assert.That(units.Select(unit => unit.UnitName), Is.EqualTo("motor 1,motor 2".Split(',')));
        Assert.That(units[1][Signal.Speed].Values, Is.EqualTo(new[] { 100 * Math.PI, 200 * Math.PI }).Within(1e-6));

        // With THR_MDL_FAC = 1, a quarter of full thrust is half throttle. The ESCs give no voltage, and the battery's current is of both.
        Assert.That(units[1][Signal.Throttle].Values, Is.All.EqualTo(0.5));
        Assert.That(units[1][Signal.Voltage].Values, Is.All.EqualTo(16));
        Assert.That(units[1][Signal.Current], Is.Null);
    }

    [Test]
    public void A_PX4_log_without_speeds_still_gives_its_commands_to_a_replay()
    {
        byte[] log = Px4(subscribesEscs: false);

        Assert.That(() => Imported.All(log), Throws.TypeOf<InputException>().With.Message.Contains("no rotor speed"));
        Assert.That(Imported.All(log, new ImportOptions { ThrottleSuffices = true }).Select(unit => unit[Signal.Throttle].Values[0]),
            Is.EqualTo(new[] { 1, 0.5 }));
    }

    [Test]
    public void A_damaged_file_of_any_form_is_read_or_refused_and_never_crashes()
    {
        byte[][] files = [Px4(), Xlsx(("A", "RPM,Thrust (N)\n3000,1\n6000,4")), Encoding.UTF8.GetBytes(Apc), Encoding.UTF8.GetBytes(Markdown)];
        Gen.Int.Check(seed =>
        {
            var random = new Random(seed);
            byte[] bytes = [.. files[random.Next(files.Length)]];
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            bytes = random.Next(3) == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
            try
            {
                Assert.That(Imported.All(bytes).SelectMany(unit => unit.Signals.Values).SelectMany(series => series.Values), Has.None.NaN);
            }
            catch (InputException refusal)
            {
                Assert.That(refusal.Message, Does.Contain("log.csv"));
            }
        }, cases: 400);
    }

    private static byte[] Xlsx(params (string Name, string Rows)[] sheets)
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(xml);
            }

            static string Cell(string text) => char.IsDigit(text[0]) ? $"<c><v>{text}</v></c>" : $"<c t=\"inlineStr\"><is><t>{text}</t></is></c>";
            string Each(Func<int, string> xml) => string.Concat(Enumerable.Range(0, sheets.Length).Select(xml));
            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets>"
                + Each(i => $"<sheet name=\"{sheets[i].Name}\" sheetId=\"{i + 1}\" r:id=\"r{i}\"/>") + "</sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels", "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                + Each(i => $"<Relationship Id=\"r{i}\" Type=\"{Relations}/worksheet\" Target=\"worksheets/sheet{i}.xml\"/>") + "</Relationships>");
            foreach ((int i, (_, string rows)) in sheets.Index())
            {
                string data = string.Concat(rows.Split('\n').Select(row => $"<row>{string.Concat(row.Split(',').Select(Cell))}</row>"));
                Add($"xl/worksheets/sheet{i}.xml", $"<worksheet {Main}><sheetData>{data}</sheetData></worksheet>");
            }
        }

        return bytes.ToArray();
    }

    // As PX4 writes it: a nested type that is defined after its use, padding that is not logged, and a report that is sent twice.
    private static byte[] Px4(bool subscribesEscs = true)
    {
        List<byte> log = [0x55, 0x4C, 0x6F, 0x67, 0x01, 0x12, 0x35, 1, .. new byte[8]];
        void Add(char type, params byte[] body) => log.AddRange([.. BitConverter.GetBytes((ushort)body.Length), (byte)type, .. body]);
        static byte[] Text(string text) => Encoding.ASCII.GetBytes(text);
        static byte[] Floats(params float[] values) => [.. values.SelectMany(BitConverter.GetBytes)];
        static byte[] Report(long micros, int rpm, byte function) =>
            [.. BitConverter.GetBytes(micros), .. BitConverter.GetBytes(rpm), .. Floats(0), function, 0, 0, 0];

        Add('F', Text("esc_status:uint64_t timestamp;uint8_t esc_count;uint8_t[1] _padding0;esc_report[2] esc;"));
        Add('F', Text("esc_report:uint64_t timestamp;int32_t esc_rpm;float esc_voltage;uint8_t actuator_function;uint8_t[3] _padding0;"));
        Add('F', Text("actuator_motors:uint64_t timestamp;float[2] control;uint8_t[6] _padding0;"));
        Add('F', Text("battery_status:uint64_t timestamp;float voltage_v;float current_a;"));
        Add('P', [17, .. Text("float THR_MDL_FAC"), .. Floats(1)]);
        Add('A', [0, 1, 0, .. Text(subscribesEscs ? "esc_status" : "other")]);
        Add('A', [0, 2, 0, .. Text("actuator_motors")]);
        Add('A', [0, 3, 0, .. Text("battery_status")]);
        Add('D', [2, 0, .. BitConverter.GetBytes(900L), .. Floats(1, 0.25f)]);
        Add('D', [3, 0, .. BitConverter.GetBytes(900L), .. Floats(16, 9)]);
        Add('S', new byte[8]);
        foreach ((long micros, int rpm) in new[] { (1000L, 3000), (1000L, 3000), (2000L, 6000) })
        {
            Add('D', [1, 0, .. BitConverter.GetBytes(micros), 2, 0, .. Report(micros, rpm, 102), .. Report(micros, 9000, 101)]);
        }

        return [.. log];
    }
}
