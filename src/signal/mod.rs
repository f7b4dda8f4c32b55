//! Port tables, and packed bit vectors with a known mask.

mod bits;
mod input;
mod output;
mod value;

pub(crate) use bits::{Bits, ones};
pub use input::{Edge, Edges, Input, Levels, Pinout, Role};
pub(crate) use input::{PinValue, mask_of, pins, place};
pub use output::{Lane, Output, OutputVisitor};
pub use value::Value;
