//! Each limit of the AC tables, missed by a picosecond and then just met.

use lcdcosim::{Measure, Rule, Time, TimingChecks, find_chip};

use crate::bench::{Bench, Models, script};

/// The chip, the rule, its printed limit in nanoseconds, and the steps to spread over that time.
/// Steps before a `|` come long before.
pub type Case = (&'static str, &'static str, f64, &'static str);

#[rustfmt::skip]
pub const CASES: &[Case] = &[
    ("ks0678", "clock-period", 22.0, "clk2 clk2=1"),
    ("ks0678", "clock-high", 6.0, "clk2"),
    ("ks0678", "clock-low", 6.0, "clk2=1 | clk2=0 clk2=1"),
    ("ks0678", "load-high", 200.0, "clk1"),
    ("ks0678", "data-setup", 2.0, "d=0x800000000 clk2=1"),
    ("ks0678", "data-setup", 2.0, "datpol1=1 clk2=1"),
    ("ks0678", "data-hold", 2.0, "clk2=1 d=1"),
    ("ks0678", "data-hold", 2.0, "clk2=1 datpol2=1"),
    ("ks0678", "start-setup", 2.0, "dio1_i=1 clk2=1"),
    ("ks0678", "start-setup", 2.0, "shl=0 | dio2_i=1 clk2=1"),
    ("ks0678", "start-hold", 2.0, "dio1_i=1 | clk2=1 dio1_i=0"),
    ("ks0678", "load-setup", 8.0, "clk1=1 clk2=1"),
    ("ks0678", "pol-setup", 6.0, "pol=1 clk1=1"),
    ("ks0678", "pol-setup", 6.0, "pol=1 | pol=0 clk1=1"),

    ("t6l79", "clock-period", 25.0, "cph cph=1"),
    ("t6l79", "clock-high", 4.0, "cph"),
    ("t6l79", "clock-low", 4.0, "cph=1 | cph=0 cph=1"),
    ("t6l79", "data-setup", 4.0, "d=1 cph=1"),
    ("t6l79", "data-setup", 4.0, "dinv=1 cph=1"),
    ("t6l79", "start-setup", 4.0, "dio_i=1 cph=1"),
    ("t6l79", "start-setup", 4.0, "ud=0 | doi_i=1 cph=1"),
    ("t6l79", "load-setup", 6.0, "load=1 cph=1"),
    ("t6l79", "pol-setup", 4.0, "pol=1 load=1"),
    ("t6l79", "pol-hold", 6.0, "load=1 pol=1"),

    ("jbt6l77", "clock-period", 33.333, "cph cph=1"),
    ("jbt6l77", "clock-high", 4.0, "cph"),
    ("jbt6l77", "clock-low", 4.0, "cph=1 | cph=0 cph=1"),
    ("jbt6l77", "load-high", 10_000.0, "load=1 cph*3 load=0"),
    ("jbt6l77", "load-low", 1000.0, "load=1 cph*3 | load=0 cph load=1"),
    ("jbt6l77", "data-setup", 4.0, "d=1 cph=1"),
    ("jbt6l77", "start-setup", 4.0, "dio_i=1 cph=1"),
    ("jbt6l77", "start-setup", 4.0, "ud=0 | doi_i=1 cph=1"),

    ("mn838896", "clock-period", 100.0, "fy fy=1"),
    ("mn838896", "clock-high", 45.0, "fy"),
    ("mn838896", "clock-low", 45.0, "fy=1 | fy=0 fy=1"),
    ("mn838896", "data-setup", 20.0, "d=1 fy=1"),
    ("mn838896", "data-setup", 20.0, "inv=1 fy=1"),
    ("mn838896", "data-hold", 20.0, "fy=1 d=1"),
    ("mn838896", "data-hold", 20.0, "fy=1 inv=1"),
    ("mn838896", "start-setup", 20.0, "sthr_i=1 fy=1"),
    ("mn838896", "start-hold", 20.0, "rl=0 sthl_i=1 | fy=1 sthl_i=0"),
    ("mn838896", "load-setup", 20.0, "ld=1 fy=1"),
    ("mn838896", "load-setup", 20.0, "ld=1 fy*2 | ld=0 fy=1"),
    ("mn838896", "load-hold", 20.0, "ld=1 fy | fy=1 ld=0"),
    ("mn838896", "mode3-setup", 20.0, "sthr_i=1 | mode3=1 fy=1"),
    ("mn838896", "mode3-hold", 20.0, "sthr_i=1 | fy=1 mode3=1"),
    ("mn838896", "ps-setup", 20.0, "ps=1 fy=1"),
    ("mn838896", "ps-hold", 20.0, "fy=1 ps=1"),
];

const EVERY_CHECK: TimingChecks =
    TimingChecks { widths: true, setup_hold: true, resolution: Time(0) };

fn run(chip: &str, text: &str, picoseconds: u64, checks: TimingChecks) -> Models {
    const LONG: u64 = 1_000_000_000;
    let mut models = Models::row(chip, 1);
    models.panel.set_timing_checks(checks);
    let (lead, timed) = text.split_once('|').unwrap_or(("", text));
    let [lead, timed] = [lead, timed].map(|text| script(models.spec(), text));
    let (origin, gaps) = (LONG * lead.len() as u64, timed.len() as u64 - 1);
    let lead_times = (0..lead.len() as u64).map(|step| LONG * step);
    let times = lead_times.chain((0..=gaps).map(|step| origin + picoseconds * step / gaps));
    for (changes, time) in lead.iter().chain(&timed).zip(times) {
        models.time = Some(Time(time));
        models.step(changes);
    }
    models
}

fn picoseconds(ns: f64) -> u64 {
    (ns * 1000.0).round() as u64
}

pub fn breach(&(chip, rule, ns, text): &Case) -> &'static Rule {
    let short = picoseconds(ns) - 1;
    let models = run(chip, text, short, EVERY_CHECK);
    assert_eq!(models.broken(), [rule], "{chip}: {text}");
    let violation = models.violations[0];
    assert_eq!((violation.seen, violation.time), (Measure::Time(Time(short)), models.time));
    violation.rule
}

#[test]
fn each_limit_is_broken_by_one_picosecond_and_kept_at_its_value() {
    for case @ &(chip, _, ns, text) in CASES {
        breach(case);
        assert_eq!(run(chip, text, picoseconds(ns), EVERY_CHECK).violations, [], "{chip}: {text}");
    }
}

#[test]
fn a_lone_model_applies_the_table_too() {
    let mut chip = find_chip("t6l79").unwrap().model();
    chip.set(&[("cph", 1)], Some(Time(0))).unwrap();
    assert_eq!(chip.set(&[("cph", 0)], Some(Time(3999))).unwrap()[0].rule.name, "clock-high");
}

#[test]
fn what_no_table_limits_is_not_reported() {
    for (chip, text) in [
        // The pin that is the carry output.
        ("ks0678", "dio2_i=1 clk2=1"),
        // Toshiba's hold times are 0.
        ("t6l79", "cph=1 d=1,dio_i=1"),
        ("jbt6l77", "cph=1 d=1,dio_i=1"),
        // Note 12: MODE3 is timed at the first edge of a start pulse, and at no other.
        ("mn838896", "mode3=1 fy=1 mode3=0"),
        ("mn838896", "sthr_i=1 fy | mode3=1 fy=1 mode3=0"),
        ("tp6410", "d=1 xscl*2 d=0"),
    ] {
        assert_eq!(run(chip, text, 10, EVERY_CHECK).violations, [], "{chip}: {text}");
    }
}

#[test]
fn setup_and_hold_are_checked_only_on_request() {
    let same_instant = "clk2=1 d=1";
    assert_eq!(run("ks0678", same_instant, 0, TimingChecks::default()).violations, []);
    assert_eq!(run("ks0678", same_instant, 0, EVERY_CHECK).broken(), ["data-hold"]);
}

#[test]
fn a_coarse_capture_reports_only_what_is_certain() {
    let checks = TimingChecks { resolution: Time::from_ns(10), ..TimingChecks::default() };
    assert_eq!(run("mn838896", "fy", 35_001, checks).violations, []);
    assert_eq!(run("mn838896", "fy", 35_000, checks).broken(), ["clock-high"]);
}
