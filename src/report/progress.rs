//! What shows that a command is at work. Bars are drawn only on a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::run::count;
use crate::regress::Outcome;

/// Shows what a command is at, and for how long it has run.
pub fn spinner(chip: &str, message: &'static str) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{prefix} {msg} {elapsed}").expect("the template is valid");
    let bar = ProgressBar::new_spinner().with_style(style).with_prefix(chip.to_owned());
    bar.enable_steady_tick(Duration::from_millis(500));
    bar.with_message(message).with_finish(ProgressFinish::AndClear)
}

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

    /// Shows the bar at once, for a run whose first case may take long.
    pub fn start(self) -> Self {
        self.bar.enable_steady_tick(Duration::from_millis(500));
        self
    }

    pub fn is_hidden(&self) -> bool {
        self.bar.is_hidden()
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
