//! Building and driving RTL. Depend on `lcdcosim`: only what it exports is stable.

pub mod sim;

use lcdcosim_core::{chip, disk, error, interrupt, map, signal, text};
