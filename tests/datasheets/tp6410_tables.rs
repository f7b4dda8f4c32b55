//! The TP6410's printed drive levels and pattern orders.

use crate::bench::{Bench, benches};
use crate::send::{Stn, drawn};

/// By FR, then by (F2O, F1O) = 11, 10, 01, 00. Column `c` has the bits of `c` on lines n to n + 3,
/// most significant first.
const LEVELS: [[&str; 4]; 2] = [
    [
        " V2  VC  VC -V2  V3  V2  V2  VC  VC -V2 -V2 -V3  V2  VC  VC -V2",
        " V2  VC  V3  V2  VC -V2  V2  VC  VC -V2  V2  VC -V2 -V3  VC -V2",
        " V2  VC  VC -V2  VC -V2 -V2 -V3  V3  V2  V2  VC  V2  VC  VC -V2",
        " V2  V3  VC  V2  VC  V2 -V2  VC  VC  V2 -V2  VC -V2  VC -V3 -V2",
    ],
    [
        "-V2  VC  VC  V2 -V3 -V2 -V2  VC  VC  V2  V2  V3 -V2  VC  VC  V2",
        "-V2  VC -V3 -V2  VC  V2 -V2  VC  VC  V2 -V2  VC  V2  V3  VC  V2",
        "-V2  VC  VC  V2  VC  V2  V2  V3 -V3 -V2 -V2  VC -V2  VC  VC  V2",
        "-V2 -V3  VC -V2  VC -V2  V2  VC  VC -V2  V2  VC  V2  VC  V3  V2",
    ],
];

/// By `dac_code`.
const LEVEL_NAMES: [&str; 5] = ["-V3", "-V2", "VC", "V2", "V3"];

/// (F2O, F1O) at each changeover, by field.
const ORDERS: [[&str; 8]; 4] = [
    ["11", "10", "01", "00", "11", "10", "01", "00"],
    ["10", "01", "00", "11", "10", "01", "00", "11"],
    ["01", "00", "11", "10", "01", "00", "11", "10"],
    ["00", "11", "10", "01", "00", "11", "10", "01"],
];

/// The datasheet's patterns (1) to (4).
const PATTERNS: [&str; 4] = ["11", "10", "01", "00"];

/// The patterns of four half lines in 1/2H mode, by field.
const HALF_LINE_ORDERS: [[usize; 4]; 4] = [[4, 1, 1, 4], [1, 4, 4, 1], [3, 2, 2, 3], [2, 3, 3, 2]];

const INTERVALS: [(&str, Option<usize>); 4] = [
    ("f2s=0 f1s=0", None),
    ("f2s=0 f1s=1", Some(8)),
    ("f2s=1 f1s=0", Some(2)),
    ("f2s=1 f1s=1", Some(4)),
];

fn pattern(bench: &dyn Bench) -> String {
    format!("{}{}", bench.pin("f2o"), bench.pin("f1o"))
}

/// The pattern after each `lp` of a 240-line frame.
fn patterns(bench: &mut dyn Bench, halved: bool, interval: &str) -> Vec<String> {
    let (stn, mut seen) = (Stn { halved, ..Stn::of(240) }, Vec::new());
    stn.power_up(bench);
    bench.run(interval);
    stn.frame(bench, &[], &mut |bench, _| seen.push(pattern(bench)));
    seen
}

#[test]
fn all_128_levels_are_as_printed() {
    let picture = drawn(160, 8, |x, y| (x % 16) >> (3 - y % 4) & 1 == 1);
    for (fr, table) in LEVELS.iter().enumerate() {
        for halved in [false, true] {
            for mut bench in benches("tp6410", 1) {
                let (stn, mut rows_seen) = (Stn { halved, ..Stn::of(8) }, [false; 4]);
                stn.power_up(&mut *bench);
                bench.run(&format!("fr={fr}"));
                stn.frame(&mut *bench, &picture, &mut |_, _| {});
                stn.frame(&mut *bench, &[], &mut |bench, _| {
                    let row = PATTERNS.iter().position(|&name| name == pattern(bench)).unwrap();
                    let printed = table[row].split_whitespace().collect::<Vec<_>>().repeat(10);
                    let codes = bench.read(0, "dac_code").into_iter();
                    let levels: Vec<_> =
                        codes.map(|code| LEVEL_NAMES[usize::from(code.unwrap())]).collect();
                    assert_eq!(levels, printed, "FR {fr}, pattern {}", PATTERNS[row]);
                    rows_seen[row] = true;
                });
                assert_eq!(rows_seen, [true; 4]);
            }
        }
    }
}

#[test]
fn patterns_follow_the_printed_order_at_every_interval() {
    for (straps, lines) in INTERVALS {
        let printed: Vec<_> = (0..240)
            .map(|line| ORDERS[line / 60][lines.map_or(0, |lines| line % 60 / lines % 8)])
            .collect();
        for mut bench in benches("tp6410", 1) {
            assert_eq!(patterns(&mut *bench, false, straps), printed, "{straps}");
        }
    }
}

#[test]
fn half_line_patterns_follow_the_printed_order_whatever_the_interval() {
    let printed: Vec<_> =
        (0..480).map(|half| PATTERNS[HALF_LINE_ORDERS[half / 120][half % 4] - 1]).collect();
    for (straps, _) in INTERVALS {
        for mut bench in benches("tp6410", 1) {
            assert_eq!(patterns(&mut *bench, true, straps), printed, "{straps}");
        }
    }
}
