//! Writes a case as text, in the oldest version of the format that keeps it short.

use std::fmt;

use super::{DESCRIPTION_VERSION, FORMAT, FoldedCase, REPEAT_VERSION};
use crate::folded::{Folded, Item};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Input, Levels, VOLATILE};

/// Up to this many statements are easier to read as they are than as loops.
const PLAIN_STATEMENTS: u64 = 32;

/// The inputs that have a bit in `pins`, as `PIN=VALUE` words with a space before each.
pub(crate) fn assignments(chip: &Spec, pins: u64, levels: Levels) -> String {
    let word =
        |input: &Input| match (input.name, input.get(levels), input.width.div_ceil(4) as usize) {
            (name, level, _) if input.width == 1 => format!(" {name}={level}"),
            (name, value, digits) => format!(" {name}=0x{value:0digits$x}"),
        };
    let inputs = chip.inputs.iter().chain([&VOLATILE]);
    inputs.filter(|input| input.mask() & pins != 0).map(word).collect()
}

/// The lines of text that `steps` take, with `repeat` blocks and without.
fn line_counts(steps: &Folded) -> (u64, u64) {
    steps.items().iter().map(Item::block).fold((0, 0), |(with, without), block| match block {
        Some((count, body)) => {
            let (once, unrolled) = line_counts(body);
            (with + (once + 2).min(count * once), without + count * unrolled)
        }
        None => (with + 1, without + 1),
    })
}

/// The lines of text that `steps` take at the least.
pub(crate) fn statements(steps: &Folded) -> u64 {
    line_counts(steps).0
}

/// The lines of text that `steps` take with no `repeat` block.
pub(crate) fn plain_statements(steps: &Folded) -> u64 {
    line_counts(steps).1
}

struct Writer<'a, 'b> {
    f: &'a mut fmt::Formatter<'b>,
    chip: &'a Spec,
    has_blocks: bool,
    levels: Levels,
    /// The pins that the next statement must name, since a loop comes back to it with them moved.
    unsure: u64,
    depth: usize,
}

impl Writer<'_, '_> {
    fn write(&mut self, steps: &Folded) -> fmt::Result {
        steps.items().iter().try_for_each(|item| match (item, item.block()) {
            (_, Some((count, body))) => self.block(count, body),
            (&Item::Step(levels), _) => self.statement("step", 0, levels),
            (&Item::Period(levels), _) => self.periods(1, steps.period(levels)[1]),
            (Item::Repeat(repeat), _) => {
                self.periods(repeat.count, repeat.body.last().unwrap_or_default())
            }
        })
    }

    fn block(&mut self, count: u64, body: &Folded) -> fmt::Result {
        let once = statements(body);
        if !self.has_blocks || count * once <= once + 2 {
            return (0..count).try_for_each(|_| self.write(body));
        }
        self.unsure |= self.levels.0 ^ body.last().unwrap_or(self.levels).0;
        writeln!(self.f, "{:1$}repeat {count}", "", 2 * self.depth)?;
        self.depth += 1;
        self.write(body)?;
        self.depth -= 1;
        writeln!(self.f, "{:1$}end", "", 2 * self.depth)
    }

    fn periods(&mut self, count: u64, after: Levels) -> fmt::Result {
        let word = if count == 1 { "clock".into() } else { format!("clock x{count}") };
        self.statement(&word, self.chip.clock().mask(), after)
    }

    /// `implied` are the pins that `word` moves by itself.
    fn statement(&mut self, word: &str, implied: u64, after: Levels) -> fmt::Result {
        let pins = (std::mem::take(&mut self.unsure) | (self.levels.0 ^ after.0)) & !implied;
        self.levels = after;
        writeln!(self.f, "{:2$}{word}{}", "", assignments(self.chip, pins, after), 2 * self.depth)
    }
}

impl fmt::Display for FoldedCase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { chip, cascade, register_seed, steps } = self;
        let (with_blocks, without) = line_counts(steps);
        let has_blocks = without > with_blocks.max(PLAIN_STATEMENTS);
        match chip.own_description() {
            Some(description) => {
                writeln!(f, "{FORMAT} {DESCRIPTION_VERSION}\ndescription")?;
                description.text().lines().try_for_each(|key| writeln!(f, "  {key}"))?;
                writeln!(f, "end")?;
            }
            None => {
                let version = if has_blocks { REPEAT_VERSION } else { 1 };
                writeln!(f, "{FORMAT} {version}\nchip {}", chip.name)?;
            }
        }
        let clock = chip.clock();
        let [released, active] = steps.period(chip.rest()).map(|levels| clock.get(levels));
        writeln!(
            f,
            "cascade {cascade}\nregister-seed {register_seed}\n\n\
             # `step` changes the pins that it names. `clock` is two steps: those changes with\n\
             # {0}={released}, then {0}={active}. `x5` repeats it five times.",
            clock.name
        )?;
        Writer { f, chip, has_blocks, levels: chip.rest(), unsure: 0, depth: 0 }.write(steps)?;
        writeln!(f, "end")
    }
}
