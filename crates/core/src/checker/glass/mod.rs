//! What the glass behind the chips sees: the picture, settling, polarity and the gate driver.

mod alignment;
mod balance;
mod columns;
mod gate;
mod gate_rows;
mod inversion;
mod load_rows;
mod passive;
mod polarity;
mod settling;
mod sheets;
mod sight;
mod tft;

pub(super) use passive::PassiveGlass;
pub(super) use sheets::Sheets;
pub(super) use sight::{Closing, GlassSetup, Sight};
pub(super) use tft::TftGlass;
