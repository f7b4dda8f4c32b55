//! Makes a binding, one connection at a time, and says what is wrong with it at the end.

use std::collections::{BTreeMap, BTreeSet};

use super::Stepping;
use super::binding::{Binding, Feed, Pad, pin_stem};
use super::signals::{Access, DesignSignal, Signals, Strand, Term};
use crate::Rtl;
use crate::anatomy::{Anatomy, Flow};
use lcdcosim_core::chip::{Gamma, Spec};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::signal::Role;

/// A binding in the making.
pub(super) struct Binder<'a> {
    pub binding: Binding,
    pub signals: Signals<'a>,
    /// The bits of `Levels` that reach the design, or need not.
    pub connected: u64,
    /// Ports that were taken for a pin and do not fit it.
    pub misfits: BTreeSet<usize>,
    pub problems: Vec<String>,
}

impl<'a> Binder<'a> {
    /// With nothing joined yet.
    pub fn new(chip: &'static Spec, rtl: &Rtl, anatomy: &'a Anatomy) -> Result<Self> {
        let binding = Binding {
            chip,
            stepping: Stepping::default(),
            is_lowered: false,
            references: Vec::new(),
            fixed_references: Vec::new(),
            notes: Vec::new(),
            idle_clocks: Vec::new(),
            sources: BTreeMap::new(),
            top: anatomy.top.clone(),
            parameters: rtl.parameter_list()?,
            bundles: anatomy.bundles.clone(),
            signals: Vec::new(),
            feeds: BTreeMap::new(),
            outputs: chip.outputs.iter().map(|output| vec![None; output.width()]).collect(),
            pads: Vec::new(),
            volts: Vec::new(),
            tied_by_map: Vec::new(),
            unread: Vec::new(),
        };
        let (signals, misfits, problems) = (Signals::new(anatomy), BTreeSet::new(), Vec::new());
        Ok(Self { binding, signals, connected: 0, misfits, problems })
    }

    pub fn chip(&self) -> &'static Spec {
        self.binding.chip
    }

    pub fn signal(&self, wire: Strand) -> &DesignSignal {
        &self.signals.list[wire.signal]
    }

    /// The chip's supplies and references.
    pub fn reference_names(&self) -> Vec<&'static str> {
        let gamma = Gamma::new(self.chip(), &[]).expect("the default references are in range");
        gamma.references().iter().map(|&(name, _)| name).collect()
    }

    /// Has `feed` drive `wire`. The error is a predicate for the wire's name.
    pub fn feed(&mut self, wire: Strand, feed: Feed) -> Result<(), &'static str> {
        let signal = self.signal(wire);
        match (signal.shape.is_real(), matches!(feed, Feed::Reference(_) | Feed::Volts(_))) {
            _ if signal.direction().is_none() => {
                Err("is inside the design, and only a port can be driven")
            }
            _ if !signal.can_be_driven() => Err("must be an input"),
            (true, false) => Err("is a real, and must be bits"),
            (false, true) => Err("must be a real"),
            _ if self.binding.feeds.insert(wire, feed).is_some() => Err("is mapped to two pins"),
            _ => Ok(()),
        }
    }

    /// Has the chip's input bits `pins` drive `bits`, unless they already drive others.
    pub fn connect_inputs(&mut self, pins: &[u32], bits: &[Term]) -> Result<(), String> {
        if bits.len() != pins.len() {
            return Err(wrong_width(bits.len(), pins.len()));
        }
        for (&pin, &bit) in pins.iter().zip(bits) {
            let Term::Strand { wire, inverted } = bit else { return Err(NEVER_VERIFIED.into()) };
            if self.connected >> pin & 1 == 0 {
                self.feed(wire, Feed::Pin { bit: pin, inverted })?;
                self.connected |= 1 << pin;
            }
        }
        Ok(())
    }

    /// Has bits `positions` of output `index` read `bits`, unless they already read others.
    pub fn connect_output(
        &mut self,
        index: usize,
        positions: &[usize],
        bits: &[Term],
    ) -> Result<(), String> {
        let is_shared = self.chip().outputs[index].name == "out_en" && bits.len() == 1;
        if bits.len() != positions.len() && !is_shared {
            return Err(wrong_width(bits.len(), positions.len()));
        }
        for signal in bits.iter().filter_map(|bit| bit.wire()).map(|wire| self.signal(wire)) {
            if signal.direction() == Some(Flow::Input) {
                return Err("must be an output".into());
            } else if signal.shape.is_real() {
                return Err("is a real, and must be bits; voltages are mapped to `volts`".into());
            }
        }
        for (&position, &bit) in positions.iter().zip(bits.iter().cycle()) {
            self.binding.outputs[index][position].get_or_insert(bit);
        }
        Ok(())
    }

    /// Makes a pad of each start pin that has met an `inout`, and has no `_o` of its own.
    fn make_pads(&mut self) {
        let chip = self.chip();
        for input in chip.inputs.iter().filter(|input| input.role == Role::Chain) {
            let plain = Feed::Pin { bit: input.offset, inverted: false };
            let wire = self.binding.feeds.iter().find(|(_, feed)| **feed == plain);
            let Some(&wire) = wire.map(|(wire, _)| wire) else { continue };
            let signal = self.signal(wire);
            let is_inout = matches!(signal.access, Access::Port(Flow::Inout, None))
                && signal.shape.unpacked().0.is_empty();
            let outputs =
                ["o", "oe"].map(|end| chip.output_index(&format!("{}_{end}", pin_stem(input))));
            let [Ok(level), Ok(enable)] = outputs else { continue };
            let own_level = self.binding.outputs[level][0].and_then(Term::wire);
            if matches!(signal.access, Access::Port(Flow::Inout, Some(_))) && own_level.is_none() {
                self.problems.push(format!(
                    "`{}` is an inout in an interface, whose drivers Verilator cannot tell apart; \
                     make it a port of the top module",
                    signal.name
                ));
            } else if is_inout && own_level.is_none_or(|own| own == wire) {
                self.binding.feeds.insert(wire, Feed::Pad);
                self.binding.pads.push(Pad { wire, input });
                for index in [level, enable] {
                    self.binding.outputs[index][0] = None;
                    self.binding.sources.remove(chip.outputs[index].name);
                }
            }
        }
    }

    fn note_what_is_missing(&mut self) {
        let Self { binding, problems, connected, .. } = self;
        for input in binding.chip.inputs {
            let (name, missing) = (input.name, input.mask() & !*connected);
            problems.push(match input.role {
                _ if missing == 0 => continue,
                Role::Power => format!(
                    "input `{name}` is missing; map the design's reset, as in `{name} = !rst`. With \
                     none, map `{name} = 1` for initial values or `{name} = flush(N)` for N idle clocks"
                ),
                _ if missing == input.mask() => format!("input `{name}` is missing"),
                _ => format!("input `{name}[{}]` is missing", missing.trailing_zeros() - input.offset),
            });
        }
        for (index, output) in binding.chip.outputs.iter().enumerate() {
            let (name, bits) = (output.name, &binding.outputs[index]);
            let is_in_volts = binding.has_volts() && ["dac_code", "dac_low"].contains(&name);
            problems.push(match bits.iter().position(Option::is_none) {
                _ if binding.has_output(index) => continue,
                Some(bit) if bits.iter().any(Option::is_some) => {
                    format!("output `{name}[{bit}]` is missing")
                }
                _ if output.optional || is_in_volts || binding.sources.contains_key(name) => {
                    continue;
                }
                _ => format!("output `{name}` is missing"),
            });
        }
    }

    /// Holds spare inputs at 0, notes every spare port, and returns those that are wholly spare.
    fn settle_spare_ports(&mut self) -> Vec<String> {
        let Self { binding, signals, misfits, .. } = self;
        let read: BTreeSet<_> = binding.wires_read().collect();
        let mut spare_ports = Vec::new();
        for (index, signal) in signals.list.iter().enumerate() {
            let Some(direction) = signal.direction() else { continue };
            let wires = signals.whole(index).into_iter().filter_map(Term::wire);
            let spare: Vec<_> = wires
                .filter(|wire| !read.contains(wire) && !binding.feeds.contains_key(wire))
                .collect();
            let (name, size) = (&signal.name, signal.shape.size());
            if (spare.is_empty() && size > 0) || misfits.contains(&index) {
                continue;
            }
            let (kind, fate) = match direction {
                Flow::Input if size > 0 => ("input", "is held at 0"),
                Flow::Input => ("input", "is not driven"),
                Flow::Output => ("output", "is not read"),
                Flow::Inout => ("inout", "is neither driven nor read"),
                Flow::Either => ("member", "is neither driven nor read"),
            };
            let part = if spare.len() < size { "part of " } else { "" };
            // The chip may well have such a pin: a supply, say, which the model has no port for.
            let why = match binding.sources.iter().find(|(pin, _)| pin.eq_ignore_ascii_case(name)) {
                Some((_, source)) => format!("the map puts `{source}` in its place"),
                None => "it is joined to no port of the model".into(),
            };
            binding.notes.push(format!("{part}{kind} `{name}` {fate}, since {why}"));
            binding.unread.extend((direction != Flow::Input).then(|| format!("{part}{name}")));
            spare_ports.extend(part.is_empty().then(|| name.clone()));
            if direction == Flow::Input {
                let zero =
                    if signal.shape.is_real() { Feed::Volts(0.0) } else { Feed::Level(false) };
                binding.feeds.extend(spare.iter().map(|&wire| (wire, zero)));
            }
            if signal.can_be_driven() && size == 1 && looks_like_a_clock(name, signals.anatomy) {
                binding.idle_clocks.push(name.clone());
            }
        }
        spare_ports
    }

    pub fn finish(mut self) -> Result<Binding> {
        self.make_pads();
        self.note_what_is_missing();
        let spare = self.settle_spare_ports();
        if self.problems.is_empty() {
            return Ok(Binding { signals: self.signals.list, ..self.binding });
        }
        let (chip, problems) = (self.chip().name, self.problems.join("\n  "));
        let mut message = format!("the design's ports do not fit {chip}:\n  {problems}\n");
        if !spare.is_empty() {
            message += &format!("Its ports that are not matched: {}.\n", spare.join(", "));
        }
        let target = if self.chip().is_bundled() { chip } else { "DESCRIPTION" };
        message +=
            &format!("`lcdcosim chips {target}` lists the ports, and `--map FILE` renames them.");
        Err(Error::Invalid(message))
    }
}

pub(super) const NEVER_VERIFIED: &str =
    "cannot be tied off: a port that is never driven or read is never verified";

pub(super) fn wrong_width(actual: usize, wanted: usize) -> String {
    format!("has a width of {actual}, and must have {wanted}")
}

fn looks_like_a_clock(name: &str, anatomy: &Anatomy) -> bool {
    let has = |words: &[&str]| words.iter().any(|word| name.to_lowercase().contains(word));
    !has(&["rst", "reset"]) && (has(&["clk", "clock", "osc"]) || anatomy.clocks.contains(name))
}
