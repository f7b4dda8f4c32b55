//! Cascades of chips, and the picture that they show.

mod cascade;
mod layout;
mod picture;
mod rms;
mod screen;

pub(crate) use cascade::transparent_load;
pub use cascade::{Cascade, MAX_CASCADE, Relay, channels_in_use, check_length, check_row};
pub use layout::Layout;
pub(crate) use picture::brightness;
pub use picture::{MAX_PICTURE_ROWS, Picture, UNKNOWN_COLOUR, side_by_side};
pub use rms::RmsFrame;
pub(crate) use rms::RmsScanner;
pub use screen::Panel;
