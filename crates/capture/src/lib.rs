//! Reading and checking recorded waveforms. Depend on `lcdcosim`: only what it exports is stable.

pub mod capture;

use lcdcosim_core::{checker, chip, error, map, panel, signal, text};
