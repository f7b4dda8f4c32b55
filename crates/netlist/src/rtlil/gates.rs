//! Turns a flat design into gates and registers, as far as its outputs need them.

use std::collections::HashMap;

use super::flat::{Flat, NetSource};
use super::parse::SigBit;
use crate::machine::{NextValue, Register};
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, HIGH, LOW, Signal};

const MOST_GATES: usize = 12_000_000;
/// The longest path through logic. The stack must have room for it.
pub(super) const MOST_DEPTH: usize = 200_000;

/// The text says what cannot be modelled.
pub(super) type Made<T> = Result<T, String>;

#[derive(Clone, Copy)]
enum Net {
    Unseen,
    /// Being made, at this depth.
    Open(u32),
    /// Being made, and found to depend on itself. The register holds its last value.
    Looped(u32),
    Made(Signal),
}

/// What a register stands for.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Net(u32),
    Array { array: usize, word: usize, bit: usize },
}

pub(super) struct Gates<'a> {
    pub flat: &'a Flat<'a>,
    pub earlier_writes: HashMap<u32, Vec<usize>>,
    pub circuit: Circuit,
    pub registers: Vec<Register>,
    /// The registers whose writes have yet to be made.
    pub due: Vec<(usize, Origin)>,
    /// The bits of each array that have been needed.
    pub contents: Vec<Vec<Option<Signal>>>,
    /// For a write of an array, by their indices, whether it addresses each word.
    pub addressed: HashMap<(usize, usize), Word>,
    nets: Vec<Net>,
    /// The nets that are being made, outermost first.
    path: Vec<u32>,
    /// By cell, for those whose result is made all at once.
    pub results: Vec<Option<Word>>,
    /// By branch: whether it is taken, and whether its switch goes past it.
    pub branches: Vec<Option<[Signal; 2]>>,
}

impl<'a> Gates<'a> {
    pub fn new(flat: &'a Flat, earlier_writes: HashMap<u32, Vec<usize>>) -> Self {
        let bits = flat.arrays.iter().map(|array| array.memory.size * array.memory.width);
        Self {
            flat,
            earlier_writes,
            circuit: Circuit::default(),
            registers: Vec::new(),
            due: Vec::new(),
            contents: bits.map(|bits| vec![None; bits]).collect(),
            addressed: HashMap::new(),
            nets: vec![Net::Unseen; flat.drivers.len()],
            path: Vec::new(),
            results: vec![None; flat.cells.len()],
            branches: vec![None; flat.branches.len()],
        }
    }

    pub fn input(&mut self, bit: SigBit) -> Signal {
        let input = self.circuit.input();
        if let SigBit::Net(net) = bit {
            self.nets[net as usize] = Net::Made(input);
        }
        input
    }

    pub fn word(&mut self, bits: &[SigBit]) -> Made<Word> {
        bits.iter().map(|&bit| self.bit(bit)).collect()
    }

    pub fn bit(&mut self, bit: SigBit) -> Made<Signal> {
        let net = match bit {
            SigBit::Net(net) => net as usize,
            SigBit::Level(level) => return Ok(Signal::constant(level)),
            SigBit::Undefined | SigBit::Any => return Ok(self.circuit.input()),
        };
        match self.nets[net] {
            Net::Made(signal) => return Ok(signal),
            Net::Looped(register) => return Ok(self.registers[register as usize].value),
            Net::Open(depth) => return self.close_loop(net, depth as usize),
            Net::Unseen => self.nets[net] = Net::Open(self.path.len() as u32),
        }
        if self.path.len() > MOST_DEPTH || self.circuit.nodes.len() > MOST_GATES {
            return Err(format!(
                "the design is too large: it has over {MOST_GATES} gates, or {MOST_DEPTH} in a row"
            ));
        }
        self.path.push(net as u32);
        let signal = self.driven(net)?;
        self.path.pop();
        if let Net::Looped(register) = self.nets[net] {
            self.registers[register as usize].update = NextValue::Follows(signal);
        }
        self.nets[net] = Net::Made(signal);
        Ok(signal)
    }

    /// A latch is a process that reads its own result. Any other loop is refused.
    fn close_loop(&mut self, net: usize, depth: usize) -> Made<Signal> {
        let drivers = |&net: &u32| &self.flat.drivers[net as usize];
        let latch = self.path[depth..].iter().find_map(|net| {
            drivers(net).iter().find_map(|driver| match *driver {
                NetSource::Follows { name, .. } => Some((*net as usize, name)),
                _ => None,
            })
        });
        let Some((latch, name)) = latch else {
            return Err(format!("logic loops through {}", self.describe(&self.path[depth..])));
        };
        self.nets[net] = Net::Looped(self.registers.len() as u32);
        let initial = if latch == net { self.initial(net)? } else { None };
        Ok(self.register(name, net, initial))
    }

    /// The first in the alphabet of the names that `nets` have in the source.
    fn describe(&self, nets: &[u32]) -> String {
        let has_one = |bit: &SigBit| matches!(bit, SigBit::Net(net) if nets.contains(net));
        let wires = self.flat.wires.iter().filter(|(_, bits)| bits.iter().any(has_one));
        wires.map(|(name, _)| format!("`{name}`")).min().unwrap_or("a signal with no name".into())
    }

    pub fn register(&mut self, name: u32, rank: usize, initial: Option<bool>) -> Signal {
        let value = self.circuit.input();
        let update = NextValue::Written(vec![]);
        self.registers.push(Register {
            name: name as usize,
            rank,
            value,
            initial,
            update,
            mask: None,
        });
        value
    }

    fn initial(&mut self, net: usize) -> Made<Option<bool>> {
        let sources = self.flat.drivers[net].iter().filter_map(|driver| match *driver {
            NetSource::Initial { from, .. } => Some(from),
            _ => None,
        });
        let values = self.word(&sources.collect::<Vec<_>>())?;
        Ok(values
            .first()
            .filter(|&a| values.iter().all(|b| a == b))
            .and_then(|value| value.level()))
    }

    fn driven(&mut self, net: usize) -> Made<Signal> {
        let all = &self.flat.drivers[net];
        let is_stored = |driver: &NetSource| {
            matches!(driver, NetSource::Clocked { .. } | NetSource::Initial { .. })
        };
        match all[..] {
            [] => Ok(self.circuit.input()),
            [NetSource::Wire(from) | NetSource::Follows { from, .. }] => self.bit(from),
            [NetSource::Branch { .. }, ..] => self.assigned(all),
            [NetSource::Clocked { name, .. } | NetSource::Initial { name, .. }, ..]
                if all.iter().all(is_stored) =>
            {
                let initial = self.initial(net)?;
                if let (Some(level), [_]) = (initial, &all[..]) {
                    return Ok(Signal::constant(level));
                }
                self.due.push((self.registers.len(), Origin::Net(net as u32)));
                Ok(self.register(name, net, initial))
            }
            _ => {
                let (value, is_driven) = self.resolved(net)?;
                Ok(self.undefined_unless(is_driven, value))
            }
        }
    }

    fn undefined_unless(&mut self, is_defined: Signal, value: Signal) -> Signal {
        if is_defined == HIGH {
            return value;
        }
        let undefined = self.circuit.input();
        self.circuit.choose(is_defined, value, undefined)
    }

    /// The value of a net that may float or have several drivers, and whether any drives it.
    fn resolved(&mut self, net: usize) -> Made<(Signal, Signal)> {
        let (mut value, mut is_driven) = (LOW, LOW);
        for &driver in &self.flat.drivers[net] {
            let Some((own, drives)) = self.contribution(driver, net)? else { continue };
            let differs = self.circuit.xor(value, own);
            let fights = self.circuit.all([is_driven, drives, differs]);
            let either =
                if is_driven == LOW { own } else { self.circuit.choose(drives, own, value) };
            value = self.undefined_unless(!fights, either);
            is_driven = self.circuit.or(is_driven, drives);
        }
        Ok((value, is_driven))
    }

    fn contribution(&mut self, driver: NetSource, net: usize) -> Made<Option<(Signal, Signal)>> {
        Ok(Some(match driver {
            NetSource::Initial { .. } => return Ok(None),
            NetSource::Cell { cell, bit } => match self.tristate_enable(cell) {
                Some(enable) => (
                    self.bit(self.flat.cells[cell as usize].port("A")[bit as usize])?,
                    self.bit(enable)?,
                ),
                None => (self.cell_bit(cell, bit as usize)?, HIGH),
            },
            NetSource::Wire(SigBit::Net(from)) if self.can_float(from as usize) => {
                self.resolved(from as usize)?
            }
            NetSource::Wire(from) | NetSource::Follows { from, .. } => (self.bit(from)?, HIGH),
            NetSource::LevelOf(other) => (self.resolved(other as usize)?.0, HIGH),
            NetSource::EnableOf(other) => (self.resolved(other as usize)?.1, HIGH),
            NetSource::Branch { .. } | NetSource::Clocked { .. } => {
                let name = self.describe(&[net as u32]);
                return Err(format!("{name} is written both with a clock and without one"));
            }
        }))
    }

    /// Whether a tristate driver reaches `net` through a few assignments.
    fn can_float(&self, mut net: usize) -> bool {
        for _ in 0..16 {
            match self.flat.drivers[net][..] {
                [NetSource::Wire(SigBit::Net(from))] => net = from as usize,
                [NetSource::Cell { cell, .. }] => return self.tristate_enable(cell).is_some(),
                _ => break,
            }
        }
        false
    }

    /// The enable of a cell that is a tristate driver.
    fn tristate_enable(&self, cell: u32) -> Option<SigBit> {
        let cell = &self.flat.cells[cell as usize];
        match cell.kind {
            "$tribuf" => cell.port("EN").first().copied(),
            "$_TBUF_" => cell.port("E").first().copied(),
            _ => None,
        }
    }

    /// Gives every register its writes, which may bring more registers to light.
    pub fn make_writes(&mut self) -> Made<()> {
        while let Some((register, origin)) = self.due.pop() {
            let writes = match origin {
                Origin::Array { array, word, bit } => {
                    self.array_writes(array, word, bit, self.registers[register].value)?
                }
                Origin::Net(net) => {
                    let writes =
                        self.flat.drivers[net as usize].iter().filter_map(|driver| match *driver {
                            NetSource::Clocked { from, event, .. } => {
                                Some(self.bit(from).map(|value| (event as usize, value)))
                            }
                            _ => None,
                        });
                    writes.collect::<Made<_>>()?
                }
            };
            self.registers[register].update = NextValue::Written(writes);
        }
        Ok(())
    }
}
