//! The line that a TFT panel's columns hold.

use super::PanelView;
use super::settling::Settling;
use crate::checker::ledger::Ledger;
use crate::chip::Drive;
use crate::panel::channels_in_use;

#[derive(Clone, Debug, Default)]
pub(super) struct Columns {
    codes: Vec<Option<u16>>,
    /// Counts the lines that brought data.
    pub number: u64,
    /// Whether any load has had known data behind it.
    pub has_data: bool,
    /// Whether the outputs have driven the line. Once they have, the columns' capacitance holds it.
    pub was_driven: bool,
    pub vcom: bool,
    /// Whether odd channels use the upper ladder, on a chip that has two.
    upper: Option<bool>,
    /// Whether the outputs are off because of a pin, and not as a part of a load.
    pub turned_off: bool,
    pub settling: Settling,
}

impl Columns {
    /// Takes an update of the outputs, which may be off.
    pub fn load(&mut self, view: PanelView, is_fresh: bool) {
        self.codes = view.extent.codes(view.cascade).collect();
        self.has_data = self.has_data || view.cascade.codes().any(|code| code.is_some());
        self.number += u64::from(is_fresh);
        self.was_driven = false;
    }

    /// Whether the chips' codes are no longer those of the last update.
    pub fn is_stale(&self, view: PanelView) -> bool {
        !view.extent.codes(view.cascade).eq(self.codes.iter().copied())
    }

    /// The outputs are on. Returns whether that is new for this line. `line_waits` is whether the
    /// next line is in the chips already.
    pub fn drive(&mut self, view: PanelView, line_waits: bool, ledger: &mut Ledger) -> bool {
        let appears = !std::mem::replace(&mut self.was_driven, true);
        let wakes = std::mem::take(&mut self.turned_off);
        if !appears && !wakes {
            return false;
        }
        let drives = drives(view);
        if wakes {
            self.settling.wake(view, &drives, line_waits, ledger);
        } else {
            self.settling.update(view, &drives, ledger);
        }
        self.upper = drives.iter().enumerate().find_map(|(column, drive)| {
            let (ladder, _) = drive.ladder_level()?;
            Some((ladder == 0) == (column % 2 == 0))
        });
        appears
    }

    /// The polarity of the first column, if it is known.
    pub fn polarity(&self, view: PanelView) -> Option<bool> {
        let polarity = match view.cascade.spec().details().panel_side.polarity_pin {
            0 => Some(!self.vcom),
            _ => self.upper,
        };
        polarity.filter(|_| self.was_driven)
    }

    /// The codes that a row shows. Against a high common electrode they count from the other end.
    pub fn shades(&self, view: PanelView) -> Vec<Option<u16>> {
        let full = full_code(view);
        let shade = |code: u16| if self.vcom { full - code } else { code };
        self.codes.iter().map(|code| code.filter(|_| self.was_driven).map(shade)).collect()
    }

    /// Whether the line is all black or all white. Only the first chip that it reaches counts, since
    /// a DPI chip sees no more than its own part.
    pub fn is_plain(&self, view: PanelView) -> bool {
        let forward = view.cascade.spec().chain.is_forward(view.cascade.levels());
        let own = self.codes.len().min(view.extent.each);
        let head = if forward { &self.codes[..own] } else { &self.codes[self.codes.len() - own..] };
        [0, full_code(view)].iter().any(|&plain| head.iter().all(|&code| code == Some(plain)))
    }
}

fn full_code(view: PanelView) -> u16 {
    (1 << view.cascade.spec().code_bits()) - 1
}

fn drives(view: PanelView) -> Vec<Drive> {
    let visible = &view.extent.visible;
    let channels = channels_in_use(view.cascade).take(visible.end).skip(visible.start);
    channels.map(|(chip, channel)| chip.drive(channel)).collect()
}
