//! Builds a chip's table of inputs, as the keys of its description name the pins.

use super::reader::{self, Reader};
use super::value::Value;
use super::{Condition, keys, lasting, names};
use crate::error::Result;
use crate::signal::{Input, Role, VOLATILE};

/// The names of the ports that the harness itself gives a chip.
const STANDARD_PORTS: [&str; 10] = [
    "d", "por_n", "shift_q", "sample_q", "latch_q", "dac_code", "dac_low", "out_en", "binary",
    "gamma_on",
];

pub(super) struct Pins {
    pub inputs: Vec<Input>,
    /// Every name that is taken, with the key that gave it.
    taken: Vec<(String, String)>,
}

impl Pins {
    pub fn new(bus_bits: usize) -> Self {
        let data = Input { name: "d", ..Input::data(bus_bits as u32) };
        let power = Input { name: "por_n", offset: bus_bits as u32, ..Input::POWER };
        Self { inputs: vec![data, power], taken: Vec::new() }
    }

    /// Claims `name`, which the key `path` gives to a port.
    pub fn reserve(&mut self, reader: &Reader, path: &str, name: &str) -> Result<()> {
        if let Some(complaint) = names::complaint(name) {
            return Err(reader.error(&[path], complaint));
        } else if STANDARD_PORTS.iter().any(|port| port.eq_ignore_ascii_case(name)) {
            return Err(reader
                .error(&[path], format!("every chip has a port `{name}`; choose another name")));
        } else if let Some((_, other)) =
            self.taken.iter().find(|(taken, _)| taken.eq_ignore_ascii_case(name))
        {
            let complaint =
                format!("`{path}` and `{other}` both name the pin `{name}`; give each its own");
            return Err(reader.error(&[path, other], complaint));
        }
        self.taken.push((name.into(), path.into()));
        Ok(())
    }

    /// Adds the pin `name` of the key `path`, and returns its bit. Control pins may serve several keys.
    pub fn add(
        &mut self,
        reader: &mut Reader,
        path: &str,
        name: &str,
        (role, rests_high): (Role, bool),
    ) -> Result<u64> {
        let is_shared = |input: &&Input| {
            input.name == name && input.role == role && matches!(role, Role::Control | Role::Strap)
        };
        if let Some(input) = self.inputs.iter().find(is_shared) {
            return Ok(input.mask());
        }
        self.reserve(reader, path, name)?;
        let offset = self.inputs.iter().map(|input| input.width).sum();
        let complaint = format!(
            "the bus and the other inputs may have {} bits together; narrow the bus, or remove a pin",
            VOLATILE.offset
        );
        reader.require(offset < VOLATILE.offset, &[path, "bits", "ports"], complaint)?;
        // A bidirectional pin is labelled by its name without the `_i`.
        let stem = if role == Role::Chain { name.strip_suffix("_i").unwrap_or(name) } else { name };
        let label = reader
            .text(&format!("labels.{stem}"))?
            .unwrap_or_else(|| lasting(stem.to_ascii_uppercase()));
        let input = Input { name: lasting(name), offset, rests_high, ..Input::new(label, role) };
        self.inputs.push(input);
        Ok(input.mask())
    }

    /// Adds the pin that the key `path` names, if that is given.
    pub fn named_by(
        &mut self,
        reader: &mut Reader,
        path: &str,
        kind: (Role, bool),
    ) -> Result<Option<u64>> {
        reader.identifier(path)?.map(|name| self.add(reader, path, name, kind)).transpose()
    }

    /// The bit of the pin `name`, which may be a bidirectional one without its `_i`.
    pub fn find(&self, name: &str) -> Result<u64, String> {
        let pins = &self.inputs[2..];
        let found =
            pins.iter().find(|pin| pin.name == name || pin.name.strip_suffix("_i") == Some(name));
        found
            .map(Input::mask)
            .ok_or_else(|| keys::unknown("pin", name, pins.iter().map(|pin| pin.name)))
    }

    pub fn name_of(&self, pin: u64) -> &'static str {
        self.inputs.iter().find(|input| input.mask() == pin).map_or("", |input| input.name)
    }

    /// The names of `pins`, in order.
    pub fn names_of(&self, pins: u64) -> impl Iterator<Item = &'static str> {
        self.inputs.iter().filter(move |input| input.mask() & pins != 0).map(|input| input.name)
    }

    /// A table of pins, each with 0 or 1.
    pub fn condition(&self, table: &Value) -> Result<Condition, String> {
        let Value::Table(fields) = table else {
            return Err("give the levels as a table, such as { mode1 = 0 }".into());
        };
        fields.iter().try_fold(Condition::default(), |condition, (name, level)| {
            let (pin, level) = (self.find(name)?, reader::integer(&level.value, 0..=1)? as u64);
            Ok(Condition { pins: condition.pins | pin, high: condition.high | (pin * level) })
        })
    }
}
