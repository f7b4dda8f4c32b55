//! A copy of a model's outputs that knows which of its words the last step changed.

use lcdcosim_core::signal::{Output, OutputVisitor};

/// 64 bits of a port. Bits that are unknown are 0 in both fields.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct PortWord {
    pub value: u64,
    pub known: u64,
}

pub(super) struct Snapshot {
    outputs: &'static [Output],
    /// For each port, the lowest first. A port that is not followed has none.
    pub words: Vec<Vec<PortWord>>,
    /// The ports and words that have changed since this was last emptied.
    pub changed: Vec<(usize, usize)>,
    next_port: usize,
}

impl Snapshot {
    /// Every bit starts unknown.
    pub fn new(outputs: &'static [Output], is_followed: impl Fn(&Output) -> bool) -> Self {
        let length = |port: &Output| if is_followed(port) { port.width().div_ceil(64) } else { 0 };
        let words = outputs.iter().map(|port| vec![PortWord::default(); length(port)]).collect();
        Self { outputs, words, changed: Vec::new(), next_port: 0 }
    }
}

impl OutputVisitor for Snapshot {
    fn bit(&mut self, level: Option<bool>) {
        self.vector(&[(level == Some(true)).into()], Some(&[level.is_some().into()]));
    }

    #[inline(never)]
    fn vector(&mut self, value: &[u64], known: Option<&[u64]>) {
        let port = self.next_port;
        self.next_port = (port + 1) % self.outputs.len();
        let width = self.outputs[port].width();
        for (index, (old, value)) in self.words[port].iter_mut().zip(value).enumerate() {
            let inside = u64::MAX >> (64 * (index + 1)).saturating_sub(width);
            let known = known.map_or(inside, |known| known[index] & inside);
            let new = PortWord { value: value & known, known };
            if std::mem::replace(old, new) != new {
                self.changed.push((port, index));
            }
        }
    }
}
