//! Circuits of gates, and running them. Depend on `lcdcosim`: only what it exports is stable.

pub mod circuit;

use lcdcosim_core::interrupt;
