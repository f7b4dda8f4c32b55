//! The adapter for Yosys, which has no paths into a module and no third state.
//!
//! So the design is first flattened by itself, with whatever the map reaches brought out as ports.
//! The adapter then goes round that netlist, whose cells and names it leaves as they are.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use super::binding::{Binding, Feed, pin_stem};
use super::signals::{Access, DesignSignal};
use super::verilog::{Terminal, instance, module};
use super::{ADAPTER, PowerOn, SYSTEM_CLOCK};
use crate::anatomy::{Flow, Shape, identifier};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::map::Map;
use lcdcosim_core::signal::Role;

/// The module that makes ports of the members of the design's interfaces.
const SHELL: &str = "lcdcosim_shell";

/// A port of the flattened design.
pub struct NetlistPort {
    /// Whether the design only reads it.
    pub is_input: bool,
    /// In bits.
    pub width: usize,
}

fn refusal(why: String) -> Error {
    Error::Tool(format!("the design cannot be made into a netlist: {why}"))
}

impl Binding {
    /// The module for Yosys to elaborate, with its text if it is not the design's own.
    pub fn netlist_top(&self) -> (&str, Option<String>) {
        if self.bundles.is_empty() {
            return (&self.top, None);
        }
        let ports = self.signals.iter().enumerate().filter_map(|(index, signal)| {
            let direction = match signal.direction()? {
                Flow::Inout => "inout",
                _ if self.is_fed(index) => "input",
                _ => "output",
            };
            Some(Terminal { direction, name: identifier(&signal.name), width: signal.shape.size() })
        });
        let mut body = String::new();
        self.hold_ports(&mut body, &|signal| identifier(&self.signals[signal].name));
        (SHELL, Some(module(SHELL, &ports.collect::<Vec<_>>(), &body)))
    }

    /// An instance of [`netlist_top`](Self::netlist_top) that sets its parameters, and joins no port.
    pub fn netlist_instance(&self) -> String {
        let parameters = if self.bundles.is_empty() { &self.parameters } else { "" };
        format!("{} {parameters}held ();\n", identifier(self.netlist_top().0))
    }

    /// A sentence on the design's inputs that are held at one level, if there are any.
    pub fn tied_inputs(&self) -> Option<String> {
        let ties = self.ties();
        (!ties.is_empty()).then(|| format!("these inputs are tied: {}", ties.join(", ")))
    }

    /// Each of those inputs, with its level.
    pub(super) fn ties(&self) -> Vec<String> {
        let mut levels = BTreeMap::<usize, Vec<bool>>::new();
        for (wire, feed) in &self.feeds {
            if let Feed::Level(level) = feed {
                levels.entry(wire.signal).or_default().push(*level);
            }
        }
        let tie = |(&signal, levels): (&usize, &Vec<bool>)| {
            let DesignSignal { name, shape, .. } = &self.signals[signal];
            let bits: String =
                levels.iter().rev().map(|&high| if high { '1' } else { '0' }).collect();
            match levels.len() {
                count if count < shape.size() => format!("{count} bits of {name}"),
                1 => format!("{name} = {bits}"),
                _ if !levels.contains(&true) => format!("{name} = 0"),
                count => format!("{name} = {count}'b{bits}"),
            }
        };
        levels.iter().map(tie).collect()
    }

    /// A signal's name in the flattened design.
    pub(super) fn flat_name(&self, signal: &DesignSignal) -> String {
        match signal.access {
            Access::Inside(_) if !self.bundles.is_empty() => {
                format!("{}.{}", self.design_instance(), signal.name)
            }
            _ => signal.name.clone(),
        }
    }

    /// The passes that bring out inner signals, and split each pad into its driver and its input.
    pub fn opening_passes(&self) -> Result<String> {
        let mut passes = String::new();
        let word = |signal: &DesignSignal| {
            let name = self.flat_name(signal);
            match name
                .chars()
                .all(|letter| letter.is_ascii_alphanumeric() || "_$.[]".contains(letter))
            {
                true => Ok(name),
                false => Err(refusal(format!(
                    "`{name}` cannot be passed to Yosys; give it a plain name"
                ))),
            }
        };
        for (index, signal) in self.signals.iter().enumerate() {
            if signal.direction().is_none() && !signal.shape.is_real() {
                let name = word(signal)?;
                if !signal.shape.unpacked().0.is_empty() {
                    let _ = writeln!(passes, "memory_collect\nmemory_map c:{name}");
                }
                let wires = self.elements(index).map(|(_, indices)| format!(" w:{name}{indices}"));
                let _ = writeln!(passes, "expose w:{name}{}", wires.collect::<String>());
            }
        }
        if !self.pads.is_empty() {
            passes += "opt_clean\ntribuf -merge\nsimplemap t:$tribuf\nopt_clean\n";
        }
        for pad in &self.pads {
            let (signal, pin) = (&self.signals[pad.wire.signal], pin_stem(pad.input));
            let name = word(signal)?;
            if signal.shape.size() > 1 {
                return Err(refusal(format!(
                    "`{name}` holds several pins; give each an inout of its own"
                )));
            }
            let _ = writeln!(
                passes,
                "rename -enumerate -pattern lcdcosim_{pin}_% w:{name} %a %ci1:+$_TBUF_[Y] t:$_TBUF_ %i\n\
                 expose -evert c:lcdcosim_{pin}_*\ndelete -port w:{name}"
            );
        }
        if !self.pads.is_empty() {
            passes += "select -assert-none t:$_TBUF_\n";
        }
        Ok(passes)
    }

    /// The text of [`ADAPTER`] round the module `netlist`, which has `ports`.
    ///
    /// `through` is one more input and its width, which both modules have.
    pub fn netlist_verilog(
        &self,
        netlist: &str,
        ports: &BTreeMap<String, NetlistPort>,
        through: Option<(&str, usize)>,
    ) -> Result<String> {
        // Reals are hidden from synthesis, and an observation port may be.
        let mut present = self.clone();
        present.feeds.retain(|_, feed| !matches!(feed, Feed::Reference(_) | Feed::Volts(_)));
        (present.references, present.volts) = (Vec::new(), Vec::new());
        let reals = present.signals.iter_mut().filter(|signal| signal.shape.is_real());
        reals.for_each(|signal| signal.shape = Shape::Other);
        let is_there = |signal: usize| {
            let name = self.flat_name(&self.signals[signal]);
            let mut elements = self.elements(signal);
            ports.contains_key(&name)
                || elements.all(|(_, indices)| ports.contains_key(&format!("{name}{indices}")))
        };
        let missing: Vec<_> = (0..self.signals.len()).filter(|&signal| !is_there(signal)).collect();
        let lacks = |signal: usize| {
            refusal(format!(
                "Yosys finds no `{}`, which the simulator has",
                self.signals[signal].name
            ))
        };
        for (output, bits) in self.chip.outputs.iter().zip(&mut present.outputs) {
            let mut wires = bits.iter().filter_map(|bit| bit.as_ref()?.wire());
            match wires.find(|wire| missing.contains(&wire.signal)) {
                Some(_) if output.optional => bits.fill(None),
                Some(wire) => return Err(lacks(wire.signal)),
                None => {}
            }
        }
        let mut outputs = self.chip.outputs.iter().enumerate();
        if let Some((_, output)) =
            outputs.find(|(index, output)| !output.optional && !present.has_output(*index))
        {
            return Err(refusal(format!(
                "a netlist has no voltages, so it needs `{}`",
                output.name
            )));
        }
        present.wrap(netlist, ports, through)
    }

    fn wrap(
        &self,
        netlist: &str,
        ports: &BTreeMap<String, NetlistPort>,
        through: Option<(&str, usize)>,
    ) -> Result<String> {
        let (mut body, mut terminals) = (self.nets() + &self.assignments(false), self.terminals());
        let mut connections = BTreeMap::new();
        for (index, signal) in self.signals.iter().enumerate() {
            let name = self.flat_name(signal);
            let elements =
                self.elements(index).map(|(net, indices)| (format!("{name}{indices}"), net));
            connections.extend(elements.filter(|(port, _)| ports.contains_key(port)));
            if ports.contains_key(&name) && signal.shape.size() > 0 {
                connections.entry(name).or_insert_with(|| self.whole_array(index));
            }
        }
        for pad in &self.pads {
            let (pin, net) = (pin_stem(pad.input), self.wire(pad.wire));
            let port = |end: &str| {
                let is_it = |name: &&String| {
                    name.starts_with(&format!("lcdcosim_{pin}_")) && name.ends_with(end)
                };
                ports.keys().find(is_it).cloned().ok_or_else(|| {
                    let name = &self.signals[pad.wire.signal].name;
                    refusal(format!("Yosys finds no driver of `{name}` that lets go; write `enable ? level : 1'bz`"))
                })
            };
            connections
                .extend([(port(".A")?, format!("{pin}_o")), (port(".E")?, format!("{pin}_oe"))]);
            connections.insert(port(".Y")?, net.clone());
            // While the pin is the output, the design reads its own level back.
            let _ = writeln!(
                body,
                "  assign {net} = {} ? {pin}_i : {pin}_o;",
                self.is_input(pad.input)
            );
        }
        for (name, port) in ports.iter().filter(|(_, port)| port.is_input) {
            connections.entry(name.clone()).or_insert(format!("{}'b0", port.width));
        }
        if let Some((name, width)) = through {
            terminals.push(Terminal { direction: "input", name: name.into(), width });
            connections.insert(name.into(), name.into());
        }
        let connections: Vec<_> =
            connections.into_iter().map(|(port, net)| (identifier(&port), net)).collect();
        Ok(module(ADAPTER, &terminals, &(body + &instance(netlist, netlist, &connections))))
    }

    /// An unpacked array's nets as one vector. slang makes such a vector of it, left element first.
    pub(super) fn whole_array(&self, signal: usize) -> String {
        let dimensions = self.signals[signal].shape.unpacked().0;
        let place_from_left = |mut nth: usize| {
            let mut places = Vec::new();
            for [left, right] in dimensions.iter().rev() {
                let length = left.abs_diff(*right) as usize + 1;
                places.insert(
                    0,
                    if left <= right { nth % length } else { length - 1 - nth % length },
                );
                nth /= length;
            }
            places
        };
        let mut nets: Vec<_> = self.elements(signal).map(|(net, _)| net).enumerate().collect();
        nets.sort_by_cached_key(|&(nth, _)| place_from_left(nth));
        format!("{{{}}}", Vec::from_iter(nets.into_iter().map(|(_, net)| net)).join(", "))
    }

    /// Each start pin that is an `inout`, with the name of that port.
    pub fn netlist_pads(&self) -> Vec<(&'static str, String)> {
        let name = |signal: usize| self.flat_name(&self.signals[signal]);
        self.pads.iter().map(|pad| (pin_stem(pad.input), name(pad.wire.signal))).collect()
    }

    /// The bits of the flattened design's ports that the chip's inputs with `role` drive.
    pub fn netlist_inputs(&self, role: Role) -> Vec<(&str, usize)> {
        let mask = self.chip.mask(role);
        let fed = self
            .feeds
            .iter()
            .filter(|(_, feed)| matches!(feed, Feed::Pin { bit, .. } if mask >> bit & 1 == 1));
        fed.map(|(wire, _)| (self.signals[wire.signal].name.as_str(), wire.position)).collect()
    }

    /// The map with which a netlist that already has its adapter is stepped as the design was.
    pub fn stepping_map(&self) -> Map {
        let mut text = match self.stepping.power_on {
            PowerOn::Reset => String::new(),
            PowerOn::Tied => "por_n = 1".into(),
            PowerOn::Sync(clocks) => format!("por_n = sync(por_n, {clocks})"),
            PowerOn::Flush(clocks) => format!("por_n = flush({clocks})"),
        };
        if let periods @ 1.. = self.stepping.system_periods {
            let _ = write!(text, "\n{SYSTEM_CLOCK} = clock({periods})");
        }
        Map::parse(Path::new(ADAPTER), &text).expect("these lines are well formed")
    }
}
