//! The map language: lines of `pin = expression`, for RTL and for recordings alike.
//!
//! This is the syntax, and the names of a chip's pins. What a name on the right stands for is up to
//! whoever holds the design or the recording.

mod expression;
pub mod names;

use std::path::{Path, PathBuf};

pub use expression::{Expression, Form, Function, mirrored};

use crate::error::{Error, Result};
use crate::text;

const LIMIT_MIB: u64 = 1;

/// One `left = right`.
#[derive(Clone, Debug)]
pub struct Equation {
    /// The pin or port, as it was written.
    pub left: String,
    /// What it is joined to.
    pub right: Expression,
}

impl Equation {
    /// The error says how to write one.
    pub fn parse(text: &str) -> Result<Self, String> {
        let sides = text.trim_end().trim_end_matches([';', ',']).split_once('=');
        match sides.map(|(left, right)| (left.trim().trim_matches('"'), right.trim())) {
            Some((left, right)) if !left.is_empty() && !right.is_empty() => {
                Ok(Self { left: left.into(), right: Expression::parse(right) })
            }
            _ => Err(format!(
                "cannot read `{}`; expected PIN=SIGNAL, PIN=0 or PIN=1",
                text.escape_debug()
            )),
        }
    }
}

/// The statements of a map file, each with its line.
#[derive(Clone, Debug, Default)]
pub struct Map {
    path: PathBuf,
    /// In the file's order.
    pub statements: Vec<(usize, Equation)>,
}

impl Map {
    /// Reads and parses a map file.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path, &text::read(path, LIMIT_MIB)?)
    }

    /// `path` is for messages.
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        let mut map = Self { path: path.into(), statements: Vec::new() };
        for (line, text) in text::statements(text) {
            let statement = Equation::parse(text).map_err(|why| map.error(line, why))?;
            map.statements.push((line, statement));
        }
        Ok(map)
    }

    /// An error that names the map's file and `line`.
    pub fn error(&self, line: usize, message: String) -> Error {
        Error::Syntax { path: self.path.clone(), line, message }
    }
}
