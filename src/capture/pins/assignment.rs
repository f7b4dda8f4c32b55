//! What the user says about pins: `--pin PIN=SIGNAL`, a map file and `--sync`.

use std::path::Path;

use super::{SYNC, names};
use crate::chip::Spec;
use crate::error::{Error, Result};
use crate::text;

const MAX_MAP_MIB: u64 = 1;

pub(crate) struct PinChoices<'a> {
    pub map: Option<&'a Path>,
    /// Each is `PIN=SIGNAL`. They win over the map.
    pub pins: &'a [String],
    pub sync: Option<&'a str>,
}

/// One `PIN = SIGNAL`.
pub(in crate::capture) struct Assignment {
    pub pin: String,
    /// The bits in [`Levels`](crate::signal::Levels) that the pin names, least significant first.
    pub bits: Vec<u32>,
    pub signal: String,
    /// Where it was said.
    origin: String,
}

impl Assignment {
    fn parse(spec: &Spec, statement: &str, origin: String) -> Result<Self> {
        let refuse = |why: &str| Error::Invalid(format!("{origin}: {why}"));
        let (pin, signal) = (statement.split_once('='))
            .map(|(pin, signal)| (pin.trim(), signal.trim().trim_end_matches(';').trim_end()))
            .filter(|(_, signal)| !signal.is_empty())
            .ok_or_else(|| refuse("expected PIN=SIGNAL, PIN=0 or PIN=1"))?;
        let bits = names::bits_of(spec, pin).map_err(|why| refuse(&why))?;
        Ok(Self { pin: pin.into(), bits, signal: signal.into(), origin })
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
    pub(in crate::capture) fn read(&self, spec: &Spec) -> Result<Vec<Assignment>> {
        let options =
            self.pins.iter().map(|pin| Assignment::parse(spec, pin, format!("--pin {pin}")));
        let mut assignments = ranked(options)?;
        if let Some(path) = self.map {
            let map = text::read(path, MAX_MAP_MIB)?;
            assignments.extend(ranked(text::statements(&map).map(|(line, statement)| {
                Assignment::parse(spec, statement, format!("{}:{line}", path.display()))
            }))?);
        }
        assignments.extend(self.sync.map(|signal| Assignment {
            pin: "sync".into(),
            bits: vec![SYNC.ilog2()],
            signal: signal.into(),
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
    ranked.sort_by_key(|assignment| assignment.bits.len());
    Ok(ranked)
}
