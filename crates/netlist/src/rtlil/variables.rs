//! The cells by which slang drives a variable, as the processes that they stand for.

use std::collections::HashMap;

use super::cells::unmodelled;
use super::flat::{Flat, NetSource, Placement};
use super::parse::{RtlilCell, SigBit, SigSpec};
use lcdcosim_sim::transcript::EDGE_LIST_MARK;

/// Whether `cell` is a buffer, a flip-flop or a latch.
pub(super) fn drives_a_variable(cell: &RtlilCell) -> bool {
    // The own parser names a module that has parameters `$paramod...`, and that too may have a `Q`.
    let is_built_in = cell.kind.starts_with('$') && !cell.kind.starts_with("$paramod");
    cell.kind == "$buf" || is_built_in && !cell.port("Q").is_empty()
}

impl<'a> Flat<'a> {
    /// The processes and the logic of `instance` must have been added already.
    pub fn add_variable_drivers(
        &mut self,
        instance: &mut Placement<'a, '_>,
        cells: &[&RtlilCell<'a>],
    ) -> Result<(), String> {
        let mut events = HashMap::new();
        for cell in cells {
            let port = |name| instance.bits(cell.port(name));
            let (targets, sources, event) = match cell.kind {
                "$buf" => (cell.port("Y"), port("A"), None),
                "$dlatch" => (cell.port("Q"), self.add_latch(cell, &port), None),
                "$dff" => {
                    let edges = self.edges(port("CLK")[0], cell.flag("CLK_POLARITY"));
                    let event = events.entry(edges).or_insert_with_key(|edges| {
                        self.events.push(edges.clone());
                        self.events.len() as u32 - 1
                    });
                    (cell.port("Q"), port("D"), Some(*event))
                }
                _ => return Err(unmodelled(cell)),
            };
            for (&to, from) in targets.iter().zip(sources) {
                let SigBit::Net(net) = to else { continue };
                let (to, wire) = (instance.bit(to), instance.module.wire_of(net));
                if cell.kind == "$buf" && !self.is_set_by_a_process(from) {
                    self.drive(to, NetSource::Wire(from));
                    continue;
                }
                let name = self.name(instance, wire.name);
                self.drive(
                    to,
                    match event {
                        Some(event) => NetSource::Clocked { from, name, event },
                        None => NetSource::Follows { from, name },
                    },
                );
                if let Some(&from @ SigBit::Level(_)) =
                    wire.initial.get((net - wire.nets.start) as usize)
                {
                    self.drive(to, NetSource::Initial { from, name });
                }
            }
        }
        Ok(())
    }

    fn is_set_by_a_process(&self, bit: SigBit) -> bool {
        matches!(self.sources(bit), [NetSource::Branch { .. }, ..])
    }

    /// Adds a multiplexer between a latch's input and its own output, and returns its result.
    fn add_latch(
        &mut self,
        latch: &RtlilCell<'a>,
        port: &dyn Fn(&'static str) -> SigSpec,
    ) -> SigSpec {
        let [held, passed] =
            if latch.flag("EN_POLARITY") { ["\\A", "\\B"] } else { ["\\B", "\\A"] };
        let ports = vec![(held, port("Q")), (passed, port("D")), ("\\S", port("EN"))];
        let (cell, first) = (self.cells.len() as u32, self.drivers.len() as u32);
        self.cells.push(RtlilCell { kind: "$mux", parameters: vec![], ports, ..*latch });
        let bits = 0..latch.port("Q").len() as u32;
        self.drivers.extend(bits.clone().map(|bit| vec![NetSource::Cell { cell, bit }]));
        bits.map(|bit| SigBit::Net(first + bit)).collect()
    }

    /// The edges that a flip-flop waits for: that of its clock, or those that its clock stands for.
    fn edges(&self, clock: SigBit, rises: bool) -> Vec<(SigBit, bool)> {
        let mark: SigSpec =
            (0..u32::BITS).map(|bit| SigBit::Level(EDGE_LIST_MARK >> bit & 1 == 1)).collect();
        if let [NetSource::Cell { cell, .. }] = *self.sources(clock)
            && let cell @ RtlilCell { kind: "$reduce_xor", .. } = &self.cells[cell as usize]
            && let Some(list) = cell.port("A").strip_suffix(&mark[..])
        {
            return list.iter().map(|&bit| (bit, true)).collect();
        }
        vec![(clock, rises)]
    }
}
