//! The glass behind one row of chips, as `lcdcosim_glass` describes it.

use lcdcosim_core::checker::{CPV, Checker, Embedding, OE, STV, SYNC, VCOM, panel_pins};
use lcdcosim_core::error::{Error, Result};

pub const GLASS_PINS: u64 = STV | CPV | OE | SYNC | VCOM;

pub struct RowGlass {
    /// Its name in the design's hierarchy.
    pub path: String,
    pub row: String,
    /// Each is 0 if it was not given.
    pub width: i32,
    pub lines: i32,
    /// Rule names, with commas between.
    pub allow: String,
    pub deny: String,
    /// Those of [`GLASS_PINS`] that are in use.
    pub connected: u64,
}

impl RowGlass {
    pub fn describe_to(&self, checker: &mut Checker) -> Result<()> {
        let spec = checker.spec();
        if self.connected & !panel_pins(spec).map(|pin| pin.mask()).sum::<u64>() != 0 {
            let lacks = match spec.description() {
                None => "Gate, Sync or Vcom",
                Some(chip) if chip.output.has_ladder() => "Vcom",
                Some(_) => "Gate or Vcom",
            };
            return Err(Error::Invalid(format!("the glass of a {} has no {lacks}", spec.name)));
        }
        *checker.connected() |= self.connected;
        let given = |number: i32| (number != 0).then(|| number.try_into().unwrap_or(0));
        given(self.width).map_or(Ok(()), |width| checker.set_width(width))?;
        given(self.lines).map_or(Ok(()), |lines| checker.set_lines(lines))?;
        names(&self.allow).try_for_each(|rule| checker.allow(rule))?;
        names(&self.deny).try_for_each(|rule| checker.deny(rule))
    }
}

fn names(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ' ']).filter(|name| !name.is_empty())
}
