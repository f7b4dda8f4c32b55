//! The glass that a chip's description calls for.

use super::glass::{MatrixGlass, PassiveGlass, TftGlass};
use super::pins::Roles;
use crate::chip::Spec;
use crate::description::Rows;

#[derive(Debug)]
pub(super) enum AnyGlass {
    Tft(Box<TftGlass>),
    Matrix(Box<MatrixGlass>),
    Passive(Box<PassiveGlass>),
}

impl AnyGlass {
    pub fn new(spec: &Spec, roles: &Roles) -> Self {
        let Some(chip) = spec.description() else { return Self::Passive(Box::default()) };
        match chip.panel.rows {
            Rows::Shifted(rows) if chip.output.has_ladder() => {
                Self::Tft(Box::new(TftGlass::new(spec, chip, rows)))
            }
            Rows::Shifted(_) | Rows::Addressed(_) => {
                Self::Matrix(Box::new(MatrixGlass::new(spec, chip, roles)))
            }
        }
    }

    /// The loads with data behind them.
    pub fn lines(&self) -> u64 {
        match self {
            Self::Tft(glass) => glass.lines,
            Self::Matrix(glass) => glass.lines,
            Self::Passive(glass) => glass.lines,
        }
    }

    /// After a pause nothing is known of the chips, nor of the frame.
    pub fn interrupt(&mut self) {
        match self {
            Self::Tft(glass) => glass.interrupt(),
            Self::Matrix(glass) => glass.interrupt(),
            Self::Passive(glass) => glass.interrupt(),
        }
    }

    /// The signal that marks a frame has risen.
    pub fn sync(&mut self) {
        match self {
            Self::Tft(glass) => glass.sync(),
            Self::Matrix(glass) => glass.sync(),
            Self::Passive(_) => {}
        }
    }
}
