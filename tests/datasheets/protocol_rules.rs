//! Each protocol rule, broken by the least amount and then just kept.

use lcdcosim::{CHIPS, Measure, Rule, Severity, Time, TimingChecks};

use crate::ac_limits;
use crate::bench::{Bench, Models};

/// The chip, the rule, a script, and what stands for its `?` to break the rule and to keep it.
type Case = (&'static str, &'static str, &'static str, &'static str, &'static str);

/// `S` is edge 0 of a transfer, and `F` a frame LP.
#[rustfmt::skip]
const CASES: &[Case] = &[
    ("ks0678", "strap-change", "S clock*? shl=0", "69", "70"),
    ("ks0678", "start-while-busy", "S clock*? S", "69", "70"),
    ("ks0678", "load-while-busy", "S clock*? clk1", "69", "71"),
    ("ks0678", "last-data-to-load", "S clock*? clk1", "70", "71"),
    ("ks0678", "load-to-start", "clk1 clock*? S", "0", "1"),

    ("t6l79", "strap-change", "S clock*? ud=0", "63", "64"),
    ("t6l79", "strap-change", "S clock*? testp_n=0", "63", "64"),
    ("t6l79", "start-while-busy", "S clock*? S", "63", "64"),
    ("t6l79", "load-while-busy", "S clock*? load=1 clock", "63", "64"),
    ("t6l79", "load-while-busy", "load=1 clock*3 S load=? clock*5", "1", "0"),
    ("t6l79", "carry-to-load", "S clock*? load=1 clock", "63", "64"),
    ("t6l79", "start-width", "start=1 clock*? start=0 clock", "2", "1"),
    ("t6l79", "load-width", "load=1 clock*? load=0", "2", "3"),
    ("t6l79", "load-to-start", "load=1 clock*? S", "1", "2"),

    ("jbt6l77", "strap-change", "S clock*? ud=0", "79", "80"),
    ("jbt6l77", "start-while-busy", "S clock*? S", "79", "80"),
    ("jbt6l77", "load-while-busy", "S clock*? load=1 clock", "79", "80"),
    ("jbt6l77", "load-setup", "load=1 clock*3 load=0 clock*? load=1", "0", "1"),
    ("jbt6l77", "load-hold", "load=1 clock*? load=0", "1", "2"),
    ("jbt6l77", "clocks-after-load", "load=1 clock*? load=0", "2", "3"),
    ("jbt6l77", "carry-to-load", "S clock*? load=1 clock", "79", "80"),
    ("jbt6l77", "load-to-start", "load=1 clock*? S", "1", "2"),
    ("jbt6l77", "testb-low", "testb=? clock*3", "0", "1"),

    ("mn838896", "strap-change", "S clock*? rl=0", "136", "137"),
    ("mn838896", "strap-change", "S clock*? mode1=0", "136", "137"),
    ("mn838896", "strap-change", "mode1=0 mode2=0 S clock*? mode2=1", "120", "121"),
    ("mn838896", "start-while-busy", "S clock*? S", "135", "136"),
    ("mn838896", "start-while-busy", "start=1 clock start=? clock start=1 clock", "0", "1"),
    ("mn838896", "load-while-busy", "S clock*? ld=1 clock", "135", "136"),
    ("mn838896", "load-width", "ld=1 clock*? ld=0", "1", "2"),
    ("mn838896", "load-width", "ld=1 clock*2 ld=0 clock*? ld=1", "1", "2"),
    ("mn838896", "load-to-start", "ld=1 clock*? S", "1", "2"),
    ("mn838896", "start-low", "start=1 clock*136 start=0 clock*? S", "1", "2"),
    // `L` is a load. The first grey one is the fifth or the sixth since `rsw` fell.
    ("mn838896", "gamma-warm-up", "mode3=1 S clock*137 rsw=1 L rsw=0 L L L L ? mode3=0 S clock*137 L", "", "L"),
    ("mn838896", "gamma-warm-up", "ps=1 clock rsw=1 L rsw=0 L L L L ? ps=0 clock", "", "L"),
    // `@` gives the steps after it a time in nanoseconds, or none.
    ("mn838896", "rsw-setup", "ps=1 clock rsw=1 @0 rsw=0 @ L L L L L L ps=0 fy=0 @? fy=1", "279999", "280000"),

    ("tp6410", "strap-change", "doff_n=0 xscl*40 ? shl=0", "", "lp"),
    ("tp6410", "strap-change", "xscl*? bsel=1", "1", "0"),
    ("tp6410", "frame-too-long", "doff_n=0 F lp*?", "240", "239"),
    ("tp6410", "frame-length", "doff_n=0 F lp*? F", "6", "7"),
    ("tp6410", "frame-length", "doff_n=0 F lp*? F", "8", "7"),
    ("tp6410", "ca-missing", "doff_n=0 F lp*7 F lp ca=? lp", "0", "1"),
    ("tp6410", "first-ca-missing", "doff_n=0 ca=? yd=1 lp", "0", "1"),
    ("tp6410", "clock-parked-high", "doff_n=0 xscl=? F lp*11", "1", "0"),
    ("tp6410", "partial-group", "doff_n=0 xscl*40 F xscl*40 lp xscl*? lp xscl*40 lp", "39", "40"),
    ("tp6410", "partial-group", "doff_n=0 F lp xscl*? lp lp", "1", "0"),
    ("tp6410", "partial-group", "doff_n=0 F lp xscl*? lp lp", "40", "0"),
    ("tp6410", "display-on-early", "doff_n=0 ca=1 F lp*3 F lp*2 doff_n=? lp doff_n=1 F", "1", "0"),
];

fn run(chip: &str, script: &str, choice: &str) -> Models {
    let script = (script.replace('?', choice))
        .replace('S', "start=1 clock start=0")
        .replace('L', "load=1 clock*2 load=0 clock*2")
        .replace('F', "ca=1,yd=1 lp yd=0");
    let mut parts = script.split('@');
    let mut models = Models::after(chip, parts.next().unwrap());
    for (time, part) in parts.map(|part| part.split_once(' ').unwrap()) {
        models.time = time.parse().ok().map(Time::from_ns);
        models.run(part);
    }
    models
}

fn breach(&(chip, rule, script, breaks, _): &Case) -> &'static Rule {
    let models = run(chip, script, breaks);
    let found: Vec<_> = models.violations.iter().filter(|seen| seen.rule.name == rule).collect();
    assert_eq!(found.len(), 1, "{chip} {rule}: {script} gave {:?}", models.broken());
    found[0].rule
}

#[test]
fn each_rule_is_reported_once_when_broken() {
    for case @ &(chip, rule, ..) in CASES {
        let warns = (chip, rule) == ("ks0678", "load-while-busy")
            || chip == "jbt6l77" && ["carry-to-load", "load-to-start"].contains(&rule)
            || ["display-on-early", "first-ca-missing", "clock-parked-high", "rsw-setup"]
                .contains(&rule);
        let severity = if warns { Severity::Warning } else { Severity::Error };
        assert_eq!(breach(case).severity, severity, "{chip} {rule}");
    }
}

#[test]
fn nothing_is_reported_just_inside_a_rule() {
    for &(chip, rule, script, _, keeps) in CASES {
        // The JBT6L77 has two limits on one pulse, and only the looser is kept here.
        let stricter: &[&str] = if rule == "load-hold" { &["clocks-after-load"] } else { &[] };
        assert_eq!(run(chip, script, keeps).broken(), stricter, "{chip} {rule}: {script}");
    }
}

#[test]
fn no_rule_of_any_chip_is_left_untested() {
    for spec in CHIPS {
        let protocol = CASES.iter().filter(|case| case.0 == spec.name).map(breach);
        let timing = ac_limits::CASES.iter().filter(|case| case.0 == spec.name);
        let tested: Vec<_> = protocol.chain(timing.map(ac_limits::breach)).collect();
        for rule in spec.rules() {
            assert!(tested.contains(&rule), "{}: no case breaks {rule:?}", spec.name);
        }
        for rule in tested {
            assert!(
                spec.rules().any(|listed| listed == rule),
                "{}: {rule:?} is unlisted",
                spec.name
            );
        }
    }
}

#[test]
fn every_rule_is_on_its_chips_page() {
    let page = |name: &str| {
        std::fs::read_to_string(format!("{}/docs/chips/{name}.md", env!("CARGO_MANIFEST_DIR")))
    };
    for spec in CHIPS {
        let page = page(spec.name).unwrap();
        for rule in spec.rules() {
            assert!(page.contains(&format!("`{}`", rule.name)), "{}: {}", spec.name, rule.name);
        }
    }
}

#[test]
fn a_violation_says_when_what_was_seen_and_what_is_asked() {
    let models = Models::after("t6l79", "load=1 cph*2 load=0");
    assert_eq!(
        models.violations[0].to_string(),
        "error load-width at step 8: saw 2 clocks; the datasheet asks: load high for at least 3 clocks"
    );
}

#[test]
fn ks0678_counts_a_period_by_time_when_its_clock_stops() {
    let both = &["last-data-to-load", "load-to-start"][..];
    for (wait, resolution, broken) in [(39, 0, both), (40, 0, &[]), (34, 5, both), (35, 5, &[])] {
        let mut models = Models::row("ks0678", 1);
        let resolution = Time::from_ns(resolution);
        models.panel.set_timing_checks(TimingChecks { resolution, ..TimingChecks::default() });
        let mut after = |ns: u64, script: &str| {
            models.time = Some(Time(models.time.unwrap_or_default().0 + 1000 * ns));
            models.run(script);
        };
        for edge in 0..=70 {
            after(20, &format!("clk2=0,start={}", u8::from(edge == 0)));
            after(20, "clk2=1");
        }
        after(wait, "clk1=1");
        after(10, "clk2=0,start=1");
        after(wait - 10, "clk2=1");
        assert_eq!(models.broken(), broken);
        assert!(models.violations.iter().all(|it| it.seen == Measure::Time(Time::from_ns(wait))));
    }
}

#[test]
fn a_cascade_reports_a_rule_once_whichever_chips_see_it() {
    let mut models = Models::row("t6l79", 8);
    models.run("start=1 cph start=0 cph*200 load=1 cph*2 load=0");
    assert_eq!(models.broken(), ["load-while-busy", "load-width"]);
}

#[test]
fn a_short_line_is_measured_across_the_row() {
    let mut models = Models::row("ks0678", 3);
    models.run("start=1 clk2 start=0 clk2*100 clk1");
    assert_eq!(models.violations[0].seen, Measure::LostPixels(220));

    let mut models = Models::row("tp6410", 2);
    models.run(&format!("doff_n=0,ca=1,yd=1 {}", "xscl*60 lp yd=0 ".repeat(4)));
    assert_eq!(
        models.violations[0].to_string().split_once(": ").unwrap().1,
        "saw lines of 80, 80, 80 and 80 dots in chip 2, which takes 160; the model asks: all 4 \
         lines of a group sent in full, or no data at all (a ruling, not the datasheet's word)"
    );
}
