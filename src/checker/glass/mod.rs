//! What the glass behind the chips sees: the picture, settling, polarity and the gate driver.

mod alignment;
mod balance;
mod gate;
mod inversion;
mod passive;
mod settling;
mod sheets;
mod tft;
mod view;

pub(super) use passive::PassiveGlass;
pub(super) use sheets::Sheets;
pub(super) use tft::TftGlass;
pub(super) use view::{Closing, Setup, View};
