//! The one flat module in a file of Yosys's `write_json`.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value;

/// One bit of a connection.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Bit {
    Net(u64),
    /// `0`, `1`, `x` or `z`.
    Level(char),
}

#[derive(Clone)]
pub(super) struct Cell {
    /// Its type, such as `$and`.
    pub kind: String,
    /// Their binary digits, the most significant first.
    parameters: BTreeMap<String, String>,
    pub ports: BTreeMap<String, Vec<Bit>>,
}

pub(super) struct Module {
    /// The direction of each port, as in Verilog.
    pub directions: HashMap<String, String>,
    /// The bits of each port, and of each signal inside, the least significant first.
    pub signals: HashMap<String, Vec<Bit>>,
    /// The initial level of each net that has one.
    pub initial: HashMap<u64, char>,
    pub cells: Vec<Cell>,
}

impl Cell {
    /// Empty if it has no such port.
    pub fn port(&self, name: &str) -> &[Bit] {
        self.ports.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn output(&self) -> &[Bit] {
        self.port(if self.ports.contains_key("Q") { "Q" } else { "Y" })
    }

    pub fn digits(&self, parameter: &str) -> &str {
        self.parameters.get(parameter).map_or("", String::as_str)
    }

    pub fn is_set(&self, parameter: &str) -> bool {
        self.digits(parameter).contains('1')
    }
}

fn members<'a>(
    object: &'a Value,
    key: &str,
) -> impl Iterator<Item = (&'a String, &'a Value)> + use<'a> {
    object[key].as_object().into_iter().flatten()
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().into()
}

fn bits(list: &Value) -> Vec<Bit> {
    let level = |bit: &Value| Bit::Level(text(bit).chars().next().unwrap_or('x'));
    let bit = |bit: &Value| bit.as_u64().map_or_else(|| level(bit), Bit::Net);
    list.as_array().into_iter().flatten().map(bit).collect()
}

impl Module {
    pub fn parse(json: &[u8]) -> Result<Self, String> {
        let json: Value = serde_json::from_str(&String::from_utf8_lossy(json))
            .map_err(|error| format!("cannot read the netlist from Yosys: {error}"))?;
        let modules: Vec<_> = members(&json, "modules").collect();
        let [(_, module)] = modules[..] else {
            return Err("Yosys cannot flatten the design".into());
        };
        let (mut signals, mut initial) = (HashMap::new(), HashMap::new());
        for (name, signal) in members(module, "netnames") {
            let bits = bits(&signal["bits"]);
            for (bit, level) in bits.iter().zip(text(&signal["attributes"]["init"]).chars().rev()) {
                if let (&Bit::Net(net), '0' | '1') = (bit, level) {
                    initial.insert(net, level);
                }
            }
            signals.insert(name.clone(), bits);
        }
        let cell = |(_, cell): (_, &Value)| Cell {
            kind: text(&cell["type"]),
            parameters: members(cell, "parameters")
                .map(|(name, it)| (name.clone(), text(it)))
                .collect(),
            ports: members(cell, "connections")
                .map(|(name, it)| (name.clone(), bits(it)))
                .collect(),
        };
        let direction = |(name, port): (&String, &Value)| (name.clone(), text(&port["direction"]));
        let directions = members(module, "ports").map(direction).collect();
        let cells = with_wide_latches(members(module, "cells").map(cell));
        Ok(Self { directions, signals, initial, cells })
    }
}

/// slang makes a latch for each bit, and Icarus is far quicker with one for each enable.
fn with_wide_latches(cells: impl Iterator<Item = Cell>) -> Vec<Cell> {
    let (mut kept, mut by_enable) = (Vec::<Cell>::new(), HashMap::new());
    for cell in cells {
        let enable = (cell.port("EN").to_vec(), cell.is_set("EN_POLARITY"));
        let first = if cell.kind == "$dlatch" {
            *by_enable.entry(enable).or_insert(kept.len())
        } else {
            kept.len()
        };
        match kept.get_mut(first) {
            Some(latch) => ["D", "Q"].into_iter().for_each(|port| {
                latch.ports.entry(port.into()).or_default().extend(cell.port(port));
            }),
            None => kept.push(cell),
        }
    }
    for latch in kept.iter_mut().filter(|cell| cell.kind == "$dlatch") {
        // In the order of their nets, the bits are mostly whole slices of their neighbours.
        let mut pairs: Vec<_> =
            latch.port("Q").iter().copied().zip(latch.port("D").to_vec()).collect();
        pairs.sort_by_key(|&(q, _)| if let Bit::Net(net) = q { net } else { 0 });
        let (q, d) = pairs.into_iter().unzip();
        latch.ports.extend([("Q".into(), q), ("D".into(), d)]);
    }
    kept
}
