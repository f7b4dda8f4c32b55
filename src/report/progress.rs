//! The progress bar of a run. It draws only on a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::run::count;
use crate::regress::Outcome;

pub struct RunBar {
    bar: ProgressBar,
    timed: bool,
}

impl RunBar {
    /// For a run of `cases` cases, or of as many as fit in `time`.
    pub fn new(chip: &str, cases: u64, time: Option<Duration>) -> Self {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3}% {msg}")
            .expect("the template is valid");
        let bar = ProgressBar::new(time.map_or(cases, |time| time.as_millis() as u64));
        Self {
            bar: bar
                .with_style(style)
                .with_prefix(chip.to_owned())
                .with_finish(ProgressFinish::AndClear),
            timed: time.is_some(),
        }
    }

    pub fn update(&self, outcome: &Outcome) {
        if !self.bar.is_hidden() {
            let cases = outcome.directed_cases() + outcome.random_cases();
            self.bar.set_position(if self.timed {
                self.bar.elapsed().as_millis() as u64
            } else {
                cases
            });
            self.bar.set_message(format!("{} cycles", count(outcome.tally().cycles)));
        }
    }
}
