//! What the glass behind the chips sees: the picture, settling, polarity and the gate driver.

mod alignment;
mod balance;
mod columns;
mod frame_buffer;
mod gate;
mod gate_rows;
mod inversion;
mod load_rows;
mod matrix;
mod off_pins;
mod passive;
mod polarity;
mod row_clock;
mod settling;
mod tft;
mod transfers;
mod view;

pub(super) use frame_buffer::FrameBuffer;
pub(super) use matrix::MatrixGlass;
pub(super) use passive::PassiveGlass;
pub(super) use tft::TftGlass;
pub(super) use view::{Findings, GlassSetup, PanelView};
