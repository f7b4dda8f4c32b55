//! The keys that only steer generated stimulus.

use super::reader::{self, Reader};
use super::value::Value;
use crate::error::Result;
use crate::panel::MAX_CASCADE;

/// What a description says of the stimulus that suits its chip.
#[derive(Clone, Debug, Default)]
pub struct StimulusHints {
    /// The random cases of a default run, apart from the endurance cases.
    pub cases: Option<u64>,
    /// The panels that the chip was made for, the largest first.
    pub panels: Vec<RealPanel>,
}

/// A real panel, and the rate at which it is driven.
#[derive(Clone, Copy, Debug)]
pub struct RealPanel {
    /// The column drivers across it.
    pub chips: u32,
    /// The lines that it shows.
    pub lines: u32,
    /// The lines of vertical blanking.
    pub blank_lines: u32,
    /// The shift clock.
    pub clock_khz: u32,
    /// The time from one line to the next.
    pub line_ns: u32,
}

pub(super) fn read(reader: &mut Reader) -> Result<StimulusHints> {
    let panel = |item: &Value| {
        reader::table(item, &["chips", "lines", "blank_lines", "clock_khz", "line_ns"])?;
        let number = |name, most: usize| {
            let number = reader::integer(reader::field(item, name)?, 1..=most);
            number.map(|number| number as u32).map_err(|why| format!("`{name}`: {why}"))
        };
        Ok(RealPanel {
            chips: number("chips", MAX_CASCADE)?,
            lines: number("lines", 4096)?,
            blank_lines: number("blank_lines", 1024)?,
            clock_khz: number("clock_khz", 500_000)?,
            line_ns: number("line_ns", 1_000_000)?,
        })
    };
    Ok(StimulusHints {
        cases: reader.integer("stimulus.cases", 1..=1_000_000)?.map(|cases| cases as u64),
        panels: reader.list("stimulus.panels", panel)?.unwrap_or_default(),
    })
}
