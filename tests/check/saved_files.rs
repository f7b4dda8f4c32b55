//! Files as editors, spreadsheets and other writers leave them.

use crate::support::check;
use crate::wave::{Bus, T6L79, bit_name, seconds};

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \n\n").into(),
        text.trim_end().into(),
        format!("{text}\x1a").into(),
        [b"Pr\xfcfstand 2, run 7\n\n", text.as_bytes()].concat(),
    ]
}

#[test]
fn a_vcd_reads_the_same_however_it_was_saved() {
    let vcd = T6L79.wave().vcd();
    let writers = [
        vcd.replace("\n0", " 0").replace("\n1", " 1").replace("\nb", " b"),
        vcd.replace("#0\n", "$dumpvars\n").replace("#20\n", "$end\n#20\n"),
        vcd.replace("#40\n", "$comment 1n1 #7 $end\n#40.0\n"),
        vcd.replace("\n1n", "\nHn").replace("\n0n", "\nLn"),
        vcd.replace("\n1n", "\nb1 n").replace("\nb000", "\nb0"),
        vcd.replace("n0", "a-long-code").replace("n1", "#").replace("n2", "$"),
        vcd.replace("$upscope", "$var real 1 r cph $end $upscope").replace("#40\n", "#40 r1.5 r\n"),
    ];
    for file in encodings(&vcd).into_iter().chain(writers.map(Into::into)) {
        check(file, "t6l79").shows(&T6L79.picture());
    }
}

#[test]
fn a_csv_reads_the_same_however_it_was_saved() {
    // A clock that is too fast shows that the times were read as well.
    let wave = Bus { period: 20, delay: 5, ..T6L79 }.wave().split(1, bit_name);
    let csv = wave.csv(seconds);
    let quoted = |line: &str| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ","));
    let writers = [
        csv.replace(',', ";").replace('.', ","),
        csv.replace(',', "\t"),
        csv.replace(',', ", ").replace("Time [s]", "Time[s]"),
        csv.lines().map(quoted).collect(),
        csv.replace('\n', ",\n").replacen(",\n", ",Notes\n", 1).replacen(",\n", ",probe on\n", 1),
        csv.replace('\n', ",,\n,,,\n"),
        format!("sep=,\n# exported\n{}", csv.replacen('\n', "\n; a remark\n", 9)),
        wave.csv(|time| format!("{:E}", time as f64 / 1e9)),
        wave.csv(|time| time.to_string()).replace("[s]", "(ns)"),
        wave.csv(|time| format!("2024-05-06T07:08:09.{time:09}+02:00")),
    ];
    let clean = check(&csv, "t6l79").breaks(&["clock-period"]);
    for file in encodings(&csv).into_iter().chain(writers.map(Into::into)) {
        let run = check(file, "t6l79");
        assert_eq!(run.breaks(&["clock-period"]), clean);
        assert!(run.picture == Some(T6L79.picture()));
    }
}

#[test]
fn sigrok_times_keep_their_unit_when_a_spreadsheet_rewrites_them() {
    let wave = Bus { period: 20, delay: 5, ..T6L79 }.wave().split(1, bit_name);
    let names: Vec<_> = wave.0.iter().map(|(name, _)| &**name).collect();
    let comments = format!("; Channels (39/39): {}\n; Samplerate: 200 MHz\n", names.join(", "));
    let csv = wave.csv(|time| format!("{time}.0")).replace("Time [s]", "Time");
    assert_eq!(check(comments + &csv, "t6l79").breaks(&["clock-period"])["seen"], "20 ns");
}

#[test]
fn a_csv_column_can_hold_a_bus() {
    let hex = |bits: &str| format!("{:X}", u64::from_str_radix(bits, 2).unwrap());
    let logic_1 = T6L79.wave().derive("d", "Data[Hex]", hex).without("d").csv(seconds);
    check(logic_1, "t6l79 --pin d=Data[35:0]").shows(&T6L79.picture());
    let prefixed = T6L79.wave().derive("d", "d[35:0]", |d| format!("0x{}", hex(d))).without("d");
    check(prefixed.csv(seconds), "t6l79").shows(&T6L79.picture());
    check(T6L79.wave().rename("d", "d[35:0]").csv(seconds), "t6l79")
        .refused(&["wave:2", "0x or 0b"]);
}

#[test]
fn sample_numbers_need_a_rate_to_become_times() {
    let wave = T6L79.wave().split(1, bit_name);
    let csv = wave.csv(|time| (time / 20).to_string()).replace("Time [s]", "Sample");
    assert_eq!(check(&csv, "t6l79").shows(&T6L79.picture())["time_unit"], "tick");
    check(&csv, "t6l79 --sample-rate 50MHz").shows(&T6L79.picture());
    check(&csv, "t6l79 --sample-rate 200MHz").breaks(&["clock-period"]);
}
