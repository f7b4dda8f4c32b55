//! What a run does with the ports of a netlist that has the chip's port table.

use super::netlist::{Netlist, nets};
use crate::chip::Spec;
use crate::signal::Role;

pub(super) struct Pins {
    /// The power-on input, which is active low.
    pub power: Option<usize>,
    /// The outputs that are compared with the model's.
    pub compared: Vec<usize>,
}

impl Pins {
    pub fn new(chip: &Spec, netlist: &Netlist) -> Self {
        let nets_of = |name: &str| {
            nets(netlist.ports.get(name).into_iter().flat_map(|port| port.bits.clone()))
        };
        let power = chip.inputs.iter().find(|input| input.role == Role::Power);
        Self {
            power: power.and_then(|input| nets_of(input.name).next()),
            compared: chip.outputs.iter().flat_map(|output| nets_of(output.name)).collect(),
        }
    }
}
