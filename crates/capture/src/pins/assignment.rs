//! What the user says about pins: `--pin PIN=SIGNAL`, a map file and `--sync`.

use std::path::Path;

use lcdcosim_core::checker::{Roles, SYNC, panel_pins};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::map::{Equation, Expression, Map, names};

pub struct PinChoices<'a> {
    pub map: Option<&'a Path>,
    /// Each is `PIN=SIGNAL`. They win over the map.
    pub pins: &'a [String],
    pub sync: Option<&'a str>,
    /// Whether the gate driver's pins are looked for by name.
    pub finds_gate: bool,
}

/// One `PIN = SIGNAL`.
pub(crate) struct Assignment {
    pub pin: String,
    /// The bits in [`Levels`](lcdcosim_core::signal::Levels) that the pin names, least significant first.
    pub bits: Vec<u32>,
    pub signal: Expression,
    /// Where it was said.
    origin: String,
}

impl Assignment {
    fn new(spec: &Spec, statement: Result<Equation, String>, origin: String) -> Result<Self> {
        let refuse = |why| Error::Invalid(format!("{origin}: {why}"));
        let Equation { left: pin, right: signal } = statement.map_err(refuse)?;
        let others = panel_pins(spec);
        let address = Roles::of(spec).address;
        let bits = match others.clone().find(|other| names::key(&pin) == names::key(other.name)) {
            Some(other) => vec![other.offset],
            None if address != 0 && ["address", "addr"].contains(&&*names::key(&pin)) => {
                (0..u64::BITS).filter(|bit| address >> bit & 1 == 1).collect()
            }
            None => names::bits_of(spec, &pin).map_err(|why| {
                let others: String = others.map(|other| format!(" {}", other.name)).collect();
                let listed = why.contains("choose from") && !others.is_empty();
                refuse(if listed {
                    format!("{why}. The panel has these too:{others}")
                } else {
                    why
                })
            })?,
        };
        Ok(Self { pin, bits, signal, origin })
    }

    pub fn mask(&self) -> u64 {
        self.bits.iter().map(|bit| 1 << bit).sum()
    }

    pub fn error(&self, why: &str) -> Error {
        Error::Invalid(format!("{}: {why}", self.origin))
    }
}

impl PinChoices<'_> {
    /// Every assignment, the strongest first: options before the map, and a bit before its bus.
    pub(crate) fn read(&self, spec: &Spec) -> Result<Vec<Assignment>> {
        let option =
            |pin: &String| Assignment::new(spec, Equation::parse(pin), format!("--pin {pin}"));
        let mut assignments = ranked(self.pins.iter().map(option))?;
        if let Some(path) = self.map {
            let lines = Map::read(path)?.statements.into_iter();
            assignments.extend(ranked(lines.map(|(line, statement)| {
                Assignment::new(spec, Ok(statement), format!("{}:{line}", path.display()))
            }))?);
        }
        assignments.extend(self.sync.map(|signal| Assignment {
            pin: "sync".into(),
            bits: vec![SYNC.ilog2()],
            signal: Expression::parse(signal),
            origin: format!("--sync {signal}"),
        }));
        Ok(assignments)
    }
}

fn ranked(assignments: impl Iterator<Item = Result<Assignment>>) -> Result<Vec<Assignment>> {
    let mut ranked: Vec<Assignment> = Vec::new();
    for assignment in assignments {
        let new = assignment?;
        match ranked.iter().find(|old| old.mask() == new.mask()) {
            Some(old) if (&old.bits, &old.signal) == (&new.bits, &new.signal) => {}
            Some(old) => {
                return Err(new.error(&format!("`{}` is already set by {}", new.pin, old.origin)));
            }
            None => ranked.push(new),
        }
    }
    ranked.sort_by_cached_key(|assignment| assignment.bits.len());
    Ok(ranked)
}
