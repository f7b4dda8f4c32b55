//! Cascades of chips, and the picture that they show.

mod cascade;
mod picture;
mod rms;
mod screen;

pub use cascade::{Cascade, MAX_CASCADE};
#[cfg(feature = "lockstep")]
pub(crate) use cascade::{Wiring, check_length};
pub use picture::{MAX_PICTURE_ROWS, Picture, UNKNOWN_COLOUR};
pub use rms::RmsFrame;
pub use screen::Panel;
