//! Judging a whole run, at its end.

use super::glass::Findings;
use super::ledger::{Breach, BrokenRule};
use super::pins::pin_names;
use super::rules::NO_LINE_LOADED;
use super::{AnyGlass, Checker, data_pins};
use crate::chip::Severity;

/// What a whole run came to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// Every rule that was broken, whether a step reported it or only the end.
    pub broken: Vec<BrokenRule>,
    /// What could not be judged, and settings that would suit the bus better.
    pub notes: Vec<String>,
    /// The inversion scheme seen, such as `dot`, `2-line`, `column` or `none`.
    pub inversion: Option<String>,
    /// The loads that had data behind them.
    pub lines: u64,
}

impl Judgement {
    /// Whether no error-level rule was broken.
    pub fn passed(&self) -> bool {
        !self.broken.iter().any(BrokenRule::is_error)
    }

    /// The rules that only the end of the run reports, as one breach for each.
    pub fn at_end(&self) -> impl Iterator<Item = Breach> + '_ {
        self.broken.iter().filter(|broken| broken.at_end).map(BrokenRule::summary)
    }

    /// The inversion scheme and the notes, as lines to print.
    pub fn remarks(&self) -> impl Iterator<Item = String> + '_ {
        let inversion = self.inversion.iter().map(|scheme| format!("inversion: {scheme}"));
        inversion.chain(self.notes.iter().map(|note| format!("note: {note}")))
    }

    /// The number of breaches that have `severity`.
    pub fn count(&self, severity: Severity) -> u64 {
        let broken = self.broken.iter().filter(|broken| broken.first[0].severity == severity);
        broken.map(|broken| broken.count).sum()
    }
}

impl Checker {
    /// Judges the run so far. It changes nothing, so the run may go on.
    pub fn finish(&self) -> Judgement {
        let (view, moved) = (self.view(), self.activity.moved());
        let mut findings =
            Findings { ledger: self.ledger.clone(), notes: Vec::new(), inversion: None };
        let missing_link = self.missing_link();
        let lines = if missing_link.is_some() { 0 } else { self.glass.lines() };
        if let Some(why) = missing_link.or_else(|| self.starved_chip()) {
            findings.ledger.defer(&NO_LINE_LOADED, why);
        }
        match &self.glass {
            AnyGlass::Tft(glass) => {
                let advice = glass.transfers.advice(
                    &self.extent,
                    self.spec().details().panel_side.channels_a_pixel,
                    self.setup.wording,
                );
                findings.notes.extend(advice.filter(|_| self.extent.leads));
                if lines > 0 {
                    glass.clone().judge(view, moved, &self.frames, &mut findings);
                }
            }
            AnyGlass::Matrix(glass) => {
                if lines > 0 {
                    glass.at_end(view, self.moment, false).judge(view, moved, &mut findings);
                }
            }
            AnyGlass::Passive(glass) => {
                if self.extent.leads {
                    findings.notes.extend(glass.advice(view, moved));
                }
                if glass.excused_first_line {
                    let why = "the recording starts inside its first line";
                    findings
                        .notes
                        .push(format!("the first group's partial-group is not counted: {why}"));
                }
                if lines > 0 {
                    glass.judge(view, &mut findings);
                }
            }
        }
        if let Some(watch) = &self.lines {
            watch.judge(view, &mut findings);
        }
        if lines > 0 && self.extent.leads {
            self.data_edges.judge(view, &mut findings);
            findings.notes.extend(data_pins::still_pins(view, self.activity.known(), moved));
        }
        let Findings { ledger, notes, inversion } = findings;
        Judgement { broken: ledger.broken, notes, inversion, lines }
    }

    /// Why no line arrived, if none did.
    fn missing_link(&self) -> Option<String> {
        let (spec, activity) = (self.spec(), &self.activity);
        let has_data = activity.known() & self.roles.data != 0;
        if self.extent.due == 0 {
            return None;
        }
        if self.glass.lines() == 0 || !has_data {
            let start = spec.chain.input(self.cascade.levels());
            return Some(activity.missing_link(spec, &self.roles, start, self.loads));
        }
        matches!(&self.glass, AnyGlass::Passive(glass) if !glass.frame_began).then(|| {
            let still = pin_names(spec, self.roles.controls & !activity.moved());
            format!("no frame began, since no line pulse saw yd rise; these never moved: {still}")
        })
    }

    /// A chip of the panel that the lines never reached.
    fn starved_chip(&self) -> Option<String> {
        let (chips, each) = (self.cascade.chips(), self.extent.each);
        let is_visible = |index: usize| {
            index * each < self.extent.visible.end && self.extent.visible.start < (index + 1) * each
        };
        // A port that the description ignores reads as unknown, whatever the chip holds.
        let ignores = self.spec().description().map_or(&[][..], |chip| &chip.ignores);
        let hides_samples =
            ignores.iter().any(|it| self.spec().outputs[it.port].name == "sample_q");
        let is_empty = |&index: &usize| match hides_samples {
            true => (0..self.spec().channels).all(|channel| chips[index].code(channel).is_none()),
            false => (chips[index].output("sample_q"))
                .is_ok_and(|port| port.lanes().all(|lane| lane.is_none())),
        };
        // A pause replaces the models, so after one an empty chip may have had data before it.
        let index = (0..chips.len())
            .filter(|&index| {
                is_visible(index) && self.pauses == 0 && self.fed_chips >> index & 1 == 0
            })
            .find(is_empty)?;
        let (number, row) = (self.placement.position + index + 1, self.placement.chips);
        Some(format!("no known data ever reached chip {number} of {row}"))
    }
}
