//! Gives the constructs to one tool, many at a time, and judges what it makes of each.

use super::table::{Bits, Construct, WIDTH, design, hex};
use super::tools::Reading;
use lcdcosim_sim::Rtl;

#[derive(Debug)]
pub enum Outcome {
    Right,
    /// With the line of the message that names the construct.
    Refused(String),
    /// It has x where the standard has a value, which no comparison accepts.
    Undefined,
    /// It has these wrong results, and a remark names its line.
    Flagged(String),
    Wrong(String),
}

pub struct Trial<'a> {
    pub tool: &'a dyn Fn(Rtl) -> Result<Reading, String>,
    /// Whether the tool must show an x where the standard has one.
    pub keeps_x: bool,
    /// A tool that stops at its first error reads the design again for each, so it gets few at once.
    pub at_once: usize,
    /// Constructs that are refused with no file named. Listing one only saves the search for it.
    pub alone: &'a [&'a str],
}

impl Trial<'_> {
    pub fn run<'c>(&self, constructs: &[&'c Construct]) -> Vec<(&'c Construct, Outcome)> {
        let (alone, rest): (Vec<_>, Vec<_>) =
            constructs.iter().partition(|it| self.alone.contains(&&*it.name));
        alone
            .chunks(1)
            .chain(rest.chunks(self.at_once))
            .flat_map(|batch| self.run_batch(batch))
            .collect()
    }

    fn run_batch<'c>(&self, batch: &[&'c Construct]) -> Vec<(&'c Construct, Outcome)> {
        if batch.is_empty() {
            return Vec::new();
        }
        let folder = tempfile::tempdir().unwrap();
        let why = match (self.tool)(design(batch, folder.path())) {
            Err(why) => why.replace(folder.path().to_str().unwrap(), ""),
            Ok(reading) => {
                let judged = |(index, &it)| (it, self.judge(it, index, &reading));
                return batch.iter().enumerate().map(judged).collect();
            }
        };
        let is_error = |line: &&str| !NO_ERROR.iter().any(|words| line.contains(words));
        let (mut outcomes, mut rest) = (Vec::new(), Vec::new());
        for &construct in batch {
            let mut errors = why.lines().filter(is_error);
            match errors.find(|line| construct.is_named_in(line)) {
                Some(line) => outcomes.push((construct, Outcome::Refused(line.into()))),
                None if batch.len() == 1 => {
                    outcomes.push((construct, Outcome::Refused(why.replace('\n', " "))))
                }
                None => rest.push(construct),
            }
        }
        // If the message names no construct, each half is tried.
        let (first, second) = rest.split_at(if outcomes.is_empty() { rest.len() / 2 } else { 0 });
        outcomes.into_iter().chain(self.run_batch(first)).chain(self.run_batch(second)).collect()
    }

    fn judge(&self, construct: &Construct, index: usize, reading: &Reading) -> Outcome {
        let got: Vec<Bits> =
            reading.results.iter().map(|bits| bits[WIDTH * index..][..WIDTH].into()).collect();
        assert_eq!(got.len(), construct.results.len());
        let pairs = || got.iter().flatten().zip(construct.results.iter().flatten());
        let is_wrong = |(got, right): (&Option<bool>, &Option<bool>)| {
            got.is_some() && got != right && (right.is_some() || self.keeps_x)
        };
        let shown = got.iter().map(|bits| hex(bits)).collect::<Vec<_>>().join(" ");
        match pairs().any(is_wrong) {
            true if reading.remarks.iter().any(|it| construct.is_named_in(it)) => {
                Outcome::Flagged(shown)
            }
            true => Outcome::Wrong(shown),
            false if pairs().any(|(got, right)| got.is_none() && right.is_some()) => {
                Outcome::Undefined
            }
            false => Outcome::Right,
        }
    }
}

/// What marks a line of a refusal as a warning, or as the rest of one.
const NO_ERROR: [&str; 4] = ["warning", "%Warning", "   : ", "sorry: constant selects"];
