//! Puts the adapter round a flat design, so that it has the chip's port table.

use std::collections::BTreeMap;

use super::flat::{Flat, NetSource};
use super::parse::{Module, SigBit};
use crate::elaborate::NETLIST;
use lcdcosim_sim::adapter::NetlistPort;

/// The path under which the adapter's wires stand. No name of the design has a space in it.
pub(super) const OUTSIDE: &str = "the adapter ";

/// The wires of a design, as ports that the adapter may use.
pub(crate) type Offer = BTreeMap<String, NetlistPort>;

/// How to get the adapter of a design.
pub(crate) struct Adapting<'a> {
    /// Each start pin that is an `inout`, with the name of that port.
    pub pads: Vec<(&'static str, String)>,
    /// The adapter in Yosys's language, given what the design offers to it.
    pub adapter: &'a (dyn Fn(&Offer) -> Result<String, String> + Sync),
}

impl Flat<'_> {
    /// Every wire of the design, once each pad is split into its level, its enable and its input.
    pub fn offer(&mut self, top: &Module, pads: &[(&str, String)]) -> Result<Offer, String> {
        let mut inputs = Vec::new();
        for (pin, name) in pads {
            let Some(&[SigBit::Net(pad)]) = self.wires.remove(name).as_deref() else {
                return Err(format!("`{name}` holds several pins; give each an inout of its own"));
            };
            let inner = self.drivers.len() as u32;
            let drivers = std::mem::take(&mut self.drivers[pad as usize]);
            self.drivers.extend([
                drivers,
                vec![NetSource::LevelOf(inner)],
                vec![NetSource::EnableOf(inner)],
            ]);
            for (end, net) in [("A", inner + 1), ("E", inner + 2), ("Y", pad)] {
                self.wires.insert(format!("lcdcosim_{pin}_pad.{end}"), vec![SigBit::Net(net)]);
            }
            inputs.push(format!("lcdcosim_{pin}_pad.Y"));
        }
        for port in &top.wires {
            let is_undriven = || port.nets.clone().all(|net| self.drivers[net as usize].is_empty());
            if port.direction == Some("input") || port.direction == Some("inout") && is_undriven() {
                inputs.push(port.name[1..].into());
            }
        }
        let port = |(name, bits): (&String, &Vec<_>)| {
            (name.clone(), NetlistPort { is_input: inputs.contains(name), width: bits.len() })
        };
        Ok(self.wires.iter().map(port).collect())
    }

    /// Joins the adapter's instance of the design to the design's wires.
    pub fn join(&mut self, offered: &Offer) -> Result<(), String> {
        let instance = self.cells.iter().rfind(|cell| cell.kind[1..] == *NETLIST);
        for (port, outer) in instance.ok_or("the adapter holds no design")?.ports.clone() {
            let (name, inner) =
                (&port[1..], self.wires.get(&port[1..]).cloned().unwrap_or_default());
            if inner.len() != outer.len() {
                return Err(format!("Yosys and the simulator disagree on the width of `{name}`"));
            }
            for (inner, outer) in inner.into_iter().zip(outer) {
                let (to, from) =
                    if offered[name].is_input { (inner, outer) } else { (outer, inner) };
                self.drive(to, NetSource::Wire(from));
            }
        }
        Ok(())
    }
}
