//! The mutation score.

use std::fmt::Write;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::campaign::{Counts, Description, Score, Watcher};
use crate::commands::prove::output::read_by;
use crate::regress::Described;
use crate::report::run::count;
use crate::report::{note, table};

/// Shows the stage of a run. It draws only on a terminal.
pub struct Stages(ProgressBar);

impl Stages {
    pub fn new(chip: &str) -> Self {
        let style = ProgressStyle::with_template("{prefix} {msg:16} {wide_bar} {pos}/{len}")
            .expect("the template is valid");
        let bar = ProgressBar::new(0).with_style(style).with_prefix(chip.to_owned());
        Self(bar.with_finish(ProgressFinish::AndClear))
    }
}

impl Watcher for Stages {
    fn stage(&self, name: &str, mutants: usize) {
        self.0.set_length(mutants as u64);
        self.0.set_position(0);
        self.0.set_message(name.to_owned());
    }

    fn advance(&self) {
        self.0.inc(1);
    }

    fn remark(&self, chip: &str, remark: &str) {
        self.0.suspend(|| note(format_args!("{chip}: note: {remark}")));
    }
}

fn counts_table<'a>(title: &str, rows: impl Iterator<Item = (&'a str, Counts)>) -> String {
    let row = |(name, Counts { mutants, killed, proved, waived, survived }): (&str, _)| {
        let [a, b, c, d, e] = [mutants, killed, proved, waived, survived].map(|n| count(n as u64));
        [name.into(), a, b, c, d, e]
    };
    table([title, "mutants", "killed", "proved", "waived", "survived"], rows.map(row))
}

fn located(Description { place, source, change, .. }: &Description) -> String {
    format!("at {place}\n      {source}\n    {change}")
}

pub fn text(score: &Score) -> String {
    let Score { chip, counts, seed, stimulus, seconds, .. } = score;
    let verdict = match counts.survived {
        0 => "passed, no mutant survived".into(),
        survived => format!("FAILED, {survived} of {} mutants survived", counts.mutants),
    };
    let mut text = format!("{chip}: {verdict} (seed {seed}, {stimulus} stimulus, {seconds:.0} s)");
    text += &Described::lines(&score.description);
    text += &score.unchecked.line();
    let _ = write!(text, "\n  {}", read_by(score.reader, &score.yosys));
    text.extend(score.translation.iter().map(|translation| format!("\n  {translation}")));
    if let Some(why) = &score.why_not_slang {
        let _ = write!(text, "\n  slang was not used: {why}");
    }
    let classes = score.classes.iter().map(|class| (class.name, class.counts));
    for line in counts_table("class", classes).lines() {
        let _ = write!(text, "\n  {line}");
    }
    for survivor in &score.survivors {
        let _ = write!(text, "\n  survivor {} {}", survivor.id, located(survivor));
    }
    if !score.survivors.is_empty() {
        let _ = write!(
            text,
            "\n  Each passed {} cases, and has no proof. Add a case that kills it, remove the logic,\n  \
             or give its id and a reason in a --waivers file.",
            count(score.cases)
        );
    }
    for waived in &score.waivers {
        if let Some(case) = &waived.killed_by {
            let (waiver, mutant) = (&waived.waiver, located(&waived.mutant));
            let _ = write!(text, "\n  wrong waiver {waiver}: {case} kills its mutant {mutant}");
        }
    }
    for waiver in &score.stale_waivers {
        let _ = write!(text, "\n  stale waiver {waiver}: this RTL has no such mutant");
    }
    text
}

/// One row a chip.
pub fn summary(scores: &[Score]) -> String {
    counts_table("chip", scores.iter().map(|score| (score.chip, score.counts)))
}
