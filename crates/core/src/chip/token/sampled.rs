//! A pin as the clock edges see it.

/// A count of clocks that satisfies every rule.
pub const LONG_AGO: u32 = u32::MAX;

/// A pin as the clock edges see it.
#[derive(Clone, Copy, Debug)]
pub struct Sampled {
    pub level: bool,
    /// How many edges in a row have seen this level.
    pub clocks: u32,
}

impl Default for Sampled {
    fn default() -> Self {
        Self { level: false, clocks: LONG_AGO }
    }
}

impl Sampled {
    /// Takes one edge's sample. At a change, returns how many clocks the old level lasted.
    #[inline(always)]
    pub fn sample(&mut self, level: bool) -> Option<u32> {
        let ended = (level != self.level).then_some(self.clocks);
        self.clocks = if ended.is_some() { 1 } else { self.clocks.saturating_add(1) };
        self.level = level;
        ended
    }
}
