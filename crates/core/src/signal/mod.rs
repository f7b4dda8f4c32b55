//! Port tables, and packed bit vectors with a known mask.

mod aligned;
mod bits;
mod input;
mod output;
mod value;

pub use aligned::{Aligned, CacheLine};
pub(crate) use bits::set_bits;
pub use bits::{Bits, Register};
pub use input::{
    CPV, Edge, Edges, Input, Levels, OE, Pinout, Role, STV, SYNC, VCOM, VOLATILE, mask_of,
};
pub(crate) use input::{PinValue, pins, place};
pub use output::{Lane, Output, OutputVisitor};
pub use value::Value;
