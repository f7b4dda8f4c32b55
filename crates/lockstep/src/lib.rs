//! Stimulus, and running it on model and RTL. Depend on `lcdcosim`: only what it exports is stable.

pub mod lockstep;
pub mod stimulus;

use lcdcosim_core::{chip, error, map, panel, signal, text};
use lcdcosim_sim::sim;
