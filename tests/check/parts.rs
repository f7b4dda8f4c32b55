//! `--from`, `--to` and `--animate`, and the exports of some more instruments.

use crate::families::simulated;
use crate::support::{Folder, check, expected};
use crate::wave::{Bus, T6L79, Wave};

const JBT6L77: Bus = Bus { ports: 3, groups: 80, period: 1000, delay: 500, ..T6L79 };
/// The nanoseconds of one of its lines.
const LINE: u64 = 100_000;

#[test]
fn a_bad_start_and_a_damaged_end_are_left_out() {
    let wave = JBT6L77.lines(4, Some).force("dio", [20_000, 21_000], "1");
    let whole = wave.vcd();
    check(&whole, "jbt6l77").breaks(&["start-while-busy"]);
    let damaged = whole.replace("#350000\n", "#350000\n?\n");
    check(&damaged, "jbt6l77 --from 101us").refused(&["damaged"]);
    for part in [
        "--from 101us --to 0.301ms",
        "--from 101000 --to 301_000",
        "--from 202 --to 602 --sample-rate 2MHz",
    ] {
        check(&damaged, &format!("jbt6l77 {part}")).shows(&expected(240, 1..3));
    }
    check(&whole, "jbt6l77 --from 1s").refused(&["--from", "past the end"]);
    check(&whole, "jbt6l77 --from 2us --to 1us").refused(&["--to must be later"]);
    check(whole.replace("$timescale 1ns $end", ""), "jbt6l77 --to 1us")
        .refused(&["--to", "no times"]);
}

#[test]
fn an_animation_has_each_frame_of_an_update() {
    let folder = simulated("epaper", [48, 12], 0);
    assert!(
        folder
            .run("epaper family.vcd --png all.apng")
            .stdout
            .contains("wrote 4 frames to all.apng")
    );
    let mut reader =
        png::Decoder::new(std::io::Cursor::new(folder.read("all.apng"))).read_info().unwrap();
    assert_eq!(reader.info().animation_control.unwrap().num_frames, 4);
    for frame in 1..=4 {
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut bytes).unwrap();
        let alone = folder.check(&format!("epaper family.vcd --frame {frame}")).picture.unwrap();
        assert!(bytes == alone.concat().concat(), "frame {frame}");
    }
}

#[test]
fn a_tft_panel_is_animated_too() {
    let folder = Folder::new();
    folder.write("wave", JBT6L77.lines(5, Some).vcd());
    let run = folder.run("jbt6l77 wave --lines 2 --animate --png all.png");
    assert!(run.stdout.contains("wrote 2 frames to all.png"), "{}", run.stdout);
    assert!(folder.picture("all.png") == expected(240, 0..2));
}

/// The clock, the start, the load and port A at every 500 ns of two lines, as numbers.
fn samples() -> Vec<[u64; 4]> {
    let Wave(traces) = JBT6L77.lines(2, Some);
    let at = |name: &str, time: u64| {
        let trace = &traces.iter().find(|(known, _)| known == name).unwrap().1;
        u64::from_str_radix(trace.range(..=time).next_back().unwrap().1, 2).unwrap() & 0x3f
    };
    (0..2 * LINE + 2000)
        .step_by(500)
        .map(|time| ["cph", "dio", "load", "d"].map(|name| at(name, time)))
        .collect()
}

fn table(heading: &str, row: impl Fn([u64; 4]) -> String) -> String {
    let rows = samples()
        .into_iter()
        .zip(0..)
        .map(|(sample, nth)| format!("{:e},{}\n", f64::from(nth - 100) * 5e-7, row(sample)));
    format!("{heading}\n{}", String::from_iter(rows))
}

#[test]
fn digilent_writes_its_buses_in_decimal() {
    let title = "#Digilent WaveForms Logic Analyzer Raw Data\n#Sample rate: 2e+06Hz\n\nTime (s),";
    let raw = table(&format!("{title}Data"), |[clock, start, load, a]| {
        (clock | start << 1 | load << 2 | a << 3).to_string()
    });
    let bus = table(&format!("{title}cph,dio,load,DA[5:0]"), |sample| {
        sample.map(|it| it.to_string()).join(",")
    });
    let mut reds = expected(240, 0..2);
    reds.iter_mut().flatten().for_each(|pixel| *pixel = [pixel[0], 0, 0]);
    check(raw, "jbt6l77 --pin cph=Data[0] --pin dio=Data[1] --pin load=Data[2] --pin d=0 --pin DA=Data[8:3]").shows(&reds);
    check(bus, "jbt6l77 --pin d=0 --pin DA=DA").shows(&reds);
}

#[test]
fn siglent_heads_its_times_with_second() {
    let csv = table(
        "Record Length,Digital:404\nSample Rate,2000000.0\nSecond,cph,dio,load",
        |[clock, start, load, _]| format!("{clock},{start},{load}"),
    );
    let json = check(csv, "jbt6l77 --pin d=0 --from -49us").json();
    assert_eq!((&json["time_unit"], &json["lines"]), (&"ps".into(), &2.into()));
    assert!(json["notes"].to_string().contains("within 500 ns, from the sample rate"), "{json}");
}

#[test]
fn a_name_in_a_sigrok_session_may_have_escapes() {
    use std::io::Write;
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let metadata = "[device 1]\ncapturefile=logic-1\nsamplerate=2 MHz\nprobe1=\\scph\nprobe2=dio\nprobe3=load\nunitsize=1\n";
    let bytes = Vec::from_iter(
        samples().into_iter().map(|[clock, start, load, _]| (clock | start << 1 | load << 2) as u8),
    );
    for (name, content) in [("metadata", metadata.as_bytes()), ("logic-1-1", &bytes)] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    let json = check(zip.finish().unwrap().into_inner(), "jbt6l77 --pin d=0").json();
    assert_eq!((&json["pins"]["cph"], &json["lines"]), (&"cph".into(), &2.into()));
}

#[test]
fn an_extended_vcd_is_refused_as_that() {
    let dump = "$timescale 1ns $end\n$var port 1 <0 cph $end\n$enddefinitions $end\n#0\n$dumpports\npL 6 0 <0\n$end\n";
    check(dump, "jbt6l77").refused(&["extended VCD", "$dumpvars"]);
}
