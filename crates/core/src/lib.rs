//! The golden models and their checker. Depend on `lcdcosim`: only what it exports is stable.

pub mod checker;
pub mod chip;
pub mod description;
#[cfg(feature = "files")]
pub mod disk;
pub mod error;
#[cfg(feature = "files")]
pub mod interrupt;
#[cfg(feature = "files")]
pub mod map;
pub mod panel;
pub mod signal;
pub mod text;
