//! How much stimulus a default run gives a chip, so that it takes a few seconds whatever the size.

use crate::horizon::{CROSSED_LINES, Goal};
use lcdcosim_core::chip::find_bundled;
use lcdcosim_core::description::{Description, RealPanel};

/// What a step costs beside its registers, in bits of register that cost as much.
const STEP_OVERHEAD: u64 = 2_000;
/// The dearest step and line that get the whole horizon: twice those of the bundled chips.
const FULL_STEP: u64 = 9_000;
const FULL_LINE: u64 = 1_300_000;
/// The cost of one line, times the drawn cases of a default run.
const DRAWN_BUDGET: u64 = 700_000_000;
const MOST_CASES: u64 = 2_300;
const FEWEST_CASES: u64 = 63;
/// The most transactions in a short case, and the fewest that the limit is lowered to.
const LONGEST_CASE: u64 = 400;
const SHORTEST_CASE: u64 = 12;
/// The most clock periods in the frame of a panel, where a step has the usual cost.
const LONGEST_FRAME: u64 = 2_000_000;
const USUAL_PANEL: RealPanel =
    RealPanel { chips: 4, lines: 480, blank_lines: 20, clock_khz: 25_000, line_ns: 1 };

/// The lengths and counts of a default run of one described chip.
#[derive(Debug)]
pub struct Effort {
    /// The goal for clocks of each kind of wait.
    pub wait: Goal,
    /// The goal for lines since power-on.
    pub lines: Goal,
    /// The goal for lines or loads of each steady condition.
    pub steady: Goal,
    /// The lines for which two conditions are held together. `None` if that would take too long.
    pub crossed_lines: Option<u32>,
    /// The parts of a line in which a load in mid-line is counted: one for each group, if affordable.
    pub line_parts: usize,
    /// How often counts of lines, and of clocks, are halved for the chip's size.
    pub(crate) line_halvings: u32,
    pub(crate) clock_halvings: u32,
    pub(crate) drawn_cases: u64,
    /// The most transactions in a short case.
    pub(crate) transactions: usize,
    /// The panels whose frames are imitated, the largest first. There is at least one.
    pub(crate) panels: Vec<RealPanel>,
}

impl Effort {
    /// The effort that suits the size of `chip`.
    pub fn new(chip: &Description) -> Self {
        let step = (chip.channels * chip.bits) as u64 + STEP_OVERHEAD;
        let line = (chip.groups as u64 + 8) * step;
        let halvings = |cost: u64, full| cost.div_ceil(full).next_power_of_two().ilog2();
        let (line_halvings, clock_halvings) =
            (halvings(line, FULL_LINE), halvings(step, FULL_STEP));
        let lowered = |Goal(goal): Goal, halvings| Goal(goal.saturating_sub(halvings).max(2));
        let affordable = DRAWN_BUDGET / line;
        let transactions = DRAWN_BUDGET * LONGEST_CASE / FEWEST_CASES / line;

        let panel = |panel: &RealPanel| {
            let chips = if line_halvings > 0 { panel.chips.min(3) } else { panel.chips };
            let period = u64::from(panel.line_ns) * u64::from(panel.clock_khz) / 1_000_000;
            let period = period.max(u64::from(chips) * chip.groups as u64);
            let most = ((LONGEST_FRAME >> clock_halvings) / period).max(4) as u32;
            let lines = (panel.lines >> line_halvings).clamp(4, most);
            RealPanel { chips, lines, blank_lines: panel.blank_lines.min(lines), ..*panel }
        };
        let given = &chip.stimulus.panels[..];
        let panels = if given.is_empty() { &[USUAL_PANEL] } else { given };
        Self {
            wait: lowered(Goal::WAIT, clock_halvings),
            lines: lowered(Goal::LINES, line_halvings),
            steady: lowered(Goal::STEADY, line_halvings),
            crossed_lines: (line_halvings < 4).then(|| (CROSSED_LINES >> line_halvings).max(8)),
            line_parts: chip.groups.min(if line_halvings < 3 { 256 } else { 16 }),
            line_halvings,
            clock_halvings,
            drawn_cases: own_cases(chip).unwrap_or(affordable.clamp(FEWEST_CASES, MOST_CASES)),
            transactions: transactions.clamp(SHORTEST_CASE, LONGEST_CASE) as usize,
            panels: panels.iter().map(panel).collect(),
        }
    }
}

/// `stimulus.cases`, unless it was inherited from a bundled chip of another size.
fn own_cases(chip: &Description) -> Option<u64> {
    let base = chip.based_on.and_then(|name| find_bundled(name).ok()?.description());
    let size = |chip: &Description| [chip.channels, chip.bits, chip.ports];
    let is_stale =
        |base: &Description| base.stimulus.cases == chip.stimulus.cases && size(base) != size(chip);
    chip.stimulus.cases.filter(|_| !base.is_some_and(is_stale))
}
