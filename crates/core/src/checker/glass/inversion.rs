//! Names the inversion scheme from the polarity of each line.

use std::collections::BTreeMap;

/// The runs of lines that have one polarity.
#[derive(Clone, Debug, Default)]
pub(super) struct PolarityRuns {
    level: Option<bool>,
    length: usize,
    /// Whether this run began with a change, and not with a frame.
    began_with_change: bool,
    /// How many runs of each length had a change at both ends.
    whole: BTreeMap<usize, u64>,
    /// The longest run so far, including those that a frame's start or end cut short.
    longest_cut: usize,
    ever_changed: bool,
    pub changed_in_frame: bool,
}

impl PolarityRuns {
    pub fn line(&mut self, level: bool) {
        let changes = self.level.replace(level) == Some(!level);
        self.ever_changed |= changes;
        if changes && self.length > 0 {
            if self.began_with_change {
                *self.whole.entry(self.length).or_default() += 1;
            }
            self.cut();
            (self.began_with_change, self.changed_in_frame) = (true, true);
        }
        self.length += 1;
    }

    /// A frame begins.
    pub fn cut(&mut self) {
        self.longest_cut = self.longest_cut.max(std::mem::take(&mut self.length));
        self.began_with_change = false;
    }

    /// `alternates_columns` is for chips whose odd and even outputs have opposite polarities. A run
    /// of `frame` lines or more is taken for a whole frame.
    pub fn scheme(&self, alternates_columns: bool, frame: usize) -> Option<String> {
        let usual =
            self.whole.iter().max_by_key(|&(length, count)| (count, std::cmp::Reverse(length)));
        let longest = self.longest_cut.max(self.length);
        let lines = usual.map_or(longest, |(&length, _)| length);
        let by_frame = !self.changed_in_frame || lines >= frame;
        Some(match (alternates_columns, lines) {
            _ if !self.ever_changed && longest < 2 => return None,
            _ if !self.ever_changed => "none".into(),
            (true, _) if by_frame => "column".into(),
            (false, _) if by_frame => "frame".into(),
            (true, 1) => "dot".into(),
            (false, 1) => "line".into(),
            _ => format!("{lines}-line"),
        })
    }
}
