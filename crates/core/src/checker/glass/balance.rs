//! Whether each row gets both polarities, frame after frame.

use std::fmt::Write;

use super::Findings;
use crate::checker::rules::DC_BALANCE;
use crate::panel::MAX_PICTURE_ROWS;

/// The runs of rows that a report lists.
const LISTED: usize = 6;
/// A polarity that turns every few lines, out of step with the frame, evens out within this many frames.
const DRIFT_FRAMES: u64 = 256;

/// A slot is a row, or on a passive panel one pattern of a group of rows.
#[derive(Clone, Debug, Default)]
pub(super) struct Balance {
    /// The net polarity of each slot in this frame.
    frame: Vec<i32>,
    /// For each slot, the whole frames in which it was negative, and positive.
    tallies: Vec<[u64; 2]>,
    whole_frames: u64,
}

impl Balance {
    pub fn add(&mut self, slot: usize, positive: bool) {
        if slot < MAX_PICTURE_ROWS {
            self.frame.resize(self.frame.len().max(slot + 1), 0);
            self.frame[slot] = self.frame[slot].saturating_add(if positive { 1 } else { -1 });
        }
    }

    pub fn drop_frame(&mut self) {
        self.frame.clear();
    }

    /// Counts the frame as whole.
    pub fn end_frame(&mut self) {
        self.whole_frames += u64::from(!self.frame.is_empty());
        self.tallies.resize(self.tallies.len().max(self.frame.len()), [0; 2]);
        for (tally, net) in self.tallies.iter_mut().zip(self.frame.drain(..)) {
            tally[usize::from(net > 0)] += u64::from(net != 0);
        }
    }

    /// Whether this frame has come as far as the longest before it.
    pub fn frame_is_full(&self) -> bool {
        self.frame.len() >= self.tallies.len()
    }

    /// Whether some row has had both polarities, in too few frames to tell how the others will go.
    pub fn may_drift(&self) -> bool {
        self.whole_frames < DRIFT_FRAMES && self.tallies.iter().any(|tally| !tally.contains(&0))
    }

    /// Reports the rows that lean to one polarity. `rows` slots together stand for that many rows.
    pub fn judge(&self, rows: usize, findings: &mut Findings) {
        let frames = self.whole_frames;
        if frames < 2 {
            let why = format!("it takes 2 whole frames on the glass, and the run has {frames}");
            return findings.notes.push(format!("dc-balance is not judged: {why}"));
        }
        // A scheme that turns every second frame is never more than 2 frames out.
        let leans = |&[negative, positive]: &[u64; 2]| {
            let (all, excess) = (negative + positive, negative.abs_diff(positive));
            all >= 2 && (excess == all || excess > 2 && 4 * excess > all)
        };
        let mut runs: Vec<[usize; 2]> = Vec::new();
        for (group, tallies) in self.tallies.chunks(rows).enumerate() {
            match runs.last_mut() {
                _ if !tallies.iter().any(leans) => {}
                Some([_, last]) if *last == group * rows => *last += rows,
                _ => runs.push([group * rows + 1, (group + 1) * rows]),
            }
        }
        let Some(&[negative, positive]) = self.tallies.iter().find(|tally| leans(tally)) else {
            return;
        };
        let mut seen = format!(
            "{} kept one polarity for {} of {} whole frames",
            list(&runs),
            negative.max(positive),
            negative + positive
        );
        if let Some(scheme) = &findings.inversion {
            let _ = write!(seen, " (inversion: {scheme})");
        }
        findings.ledger.defer(&DC_BALANCE, seen);
    }
}

fn list(runs: &[[usize; 2]]) -> String {
    let name = |&[first, last]: &[usize; 2]| {
        if first == last { first.to_string() } else { format!("{first} to {last}") }
    };
    let count = |runs: &[[usize; 2]]| runs.iter().map(|[a, b]| b - a + 1).sum::<usize>();
    let (named, rest) = runs.split_at(runs.len().min(LISTED));
    let mut text = String::from(if count(runs) == 1 { "row " } else { "rows " });
    text += &named.iter().map(name).collect::<Vec<_>>().join(", ");
    if !rest.is_empty() {
        let _ = write!(text, " and {} more", count(rest));
    }
    text
}
