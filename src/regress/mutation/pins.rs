//! What a run does with each port of a netlist, once the map is applied.

use std::collections::HashMap;

use super::netlist::{Bit, Direction, Netlist, Port, nets};
use crate::chip::Spec;
use crate::signal::Role;
use crate::sim::Rtl;
use crate::sim::port_map::Target;

pub(super) struct Pins {
    /// The nets of the data bus.
    pub data: Vec<usize>,
    /// The power-on input, and the level at which it resets.
    pub power: Option<(usize, bool)>,
    /// Inputs that are not pins of the chip, with their levels.
    pub tied: HashMap<usize, bool>,
    /// The outputs that are compared with the model's.
    pub compared: Vec<usize>,
}

impl Pins {
    pub fn new(chip: &Spec, rtl: &Rtl, netlist: &Netlist) -> Self {
        let target = |name: &str| rtl.port_map.find(name).map(|entry| &entry.target);
        let port = |name: &str| match target(name) {
            Some(Target::Port { name, .. }) => find(netlist, name),
            Some(Target::Constant(_)) => None,
            None => find(netlist, name),
        };
        let nets_of = |name: &str| nets(port(name).into_iter().flat_map(|port| port.bits.clone()));
        let with_role = |role| chip.inputs.iter().filter(move |input| input.role == role);

        let driven: Vec<_> = chip.inputs.iter().flat_map(|input| nets_of(input.name)).collect();
        let mut tied = HashMap::new();
        let inputs = netlist.ports.iter().filter(|(_, port)| port.direction == Direction::Input);
        for (name, port) in inputs {
            let value = if let Some(Target::Constant(value)) = target(name) { *value } else { 0 };
            for (bit, index) in port.bits.iter().zip(0..) {
                match bit {
                    Bit::Net(net) if !driven.contains(net) => {
                        tied.insert(*net, value.checked_shr(index).unwrap_or(0) & 1 == 1);
                    }
                    _ => {}
                }
            }
        }
        Self {
            data: with_role(Role::Data).flat_map(|input| nets_of(input.name)).collect(),
            power: with_role(Role::Power).find_map(|input| {
                let is_inverted =
                    matches!(target(input.name), Some(Target::Port { inverted: true, .. }));
                Some((nets_of(input.name).next()?, is_inverted))
            }),
            tied,
            compared: chip.outputs.iter().flat_map(|output| nets_of(output.name)).collect(),
        }
    }
}

fn find<'a>(netlist: &'a Netlist, name: &str) -> Option<&'a Port> {
    let in_any_case = || netlist.ports.iter().find(|(port, _)| port.eq_ignore_ascii_case(name));
    netlist.ports.get(name).or_else(|| Some(in_any_case()?.1))
}
