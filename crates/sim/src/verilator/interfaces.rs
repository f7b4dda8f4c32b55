//! Verilator refuses a top module that has interface ports, so it is shown one inside a holder.

use crate::anatomy::identifier;
use crate::tokens::{tokens, units};

pub(super) struct InterfacePort {
    pub name: String,
    pub interface: String,
    pub modport: Option<String>,
}

pub(super) struct Holder {
    pub top: String,
    pub ports: Vec<InterfacePort>,
}

impl Holder {
    pub const MODULE: &str = "lcdcosim_holder";
    pub const DESIGN: &str = "lcdcosim_design";

    /// Finds `top`, or else the module that nothing else names, in preprocessed `text`.
    pub fn new(text: &str, top: Option<&str>) -> Option<Self> {
        let tokens = tokens(text);
        let interfaces: Vec<_> = units(&tokens, "interface").iter().map(|unit| unit.0).collect();
        let modules = units(&tokens, "module");
        let is_top = |name: &str| match top {
            Some(top) => name == top,
            None => modules.iter().all(|(other, body)| *other == name || !body.contains(&name)),
        };
        let (top, body) = modules.iter().find(|(name, _)| is_top(name))?;
        let port = |at: usize| {
            let interface = match (body[at], &interfaces[..]) {
                ("interface", [only]) => only,
                (word, _) => *interfaces.iter().find(|name| **name == word)?,
            };
            let (modport, rest) = match &body[at + 1..] {
                [".", modport, rest @ ..] => (Some((*modport).to_owned()), rest),
                rest => (None, rest),
            };
            let [name, "," | ")" | ";", ..] = rest else { return None };
            Some(InterfacePort { name: (*name).into(), interface: interface.into(), modport })
        };
        let ports: Vec<_> = (0..body.len()).filter_map(port).collect();
        (!ports.is_empty()).then(|| Self { top: (*top).into(), ports })
    }

    /// The name of the interface on port `index`.
    pub fn instance(index: usize) -> String {
        format!("lcdcosim_bundle{index}")
    }

    /// `parameters` is the top module's `#(...)`.
    pub fn verilog(&self, parameters: &str) -> String {
        let (mut text, mut connections) = (format!("module {};\n", Self::MODULE), Vec::new());
        for (index, port) in self.ports.iter().enumerate() {
            let instance = Self::instance(index);
            text += &format!("  {}{instance} ();\n", identifier(&port.interface));
            connections.push(format!(".{}({instance})", identifier(&port.name)));
        }
        let (top, connections) = (identifier(&self.top), connections.join(", "));
        format!("{text}  {top}{parameters}{} ({connections});\nendmodule\n", Self::DESIGN)
    }
}
