//! The adapter's text. A user's names stand in it only as escaped identifiers.

use std::fmt::Write;

use super::binding::{Binding, Feed, Pad, pin_stem};
use super::signals::{Access, DesignSignal, Strand, Term};
use super::{ADAPTER, REFERENCES, SELECTOR, SYSTEM_CLOCK, VOLTS};
use crate::anatomy::{Flow, identifier};
use lcdcosim_core::signal::{Input, Role};

/// The module inside the adapter that holds the design, if Verilator has pads to deal with.
const SOCKET: &str = "lcdcosim_socket";

/// Simulators differ in how they can tell whether a design drives a net.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// With two states.
    Verilator,
    /// With strengths. Whoever reads an `_oe` first calls the adapter's task `lcdcosim_sense`.
    FourState,
}

/// A port of the adapter.
pub(super) struct Terminal {
    pub direction: &'static str,
    pub name: String,
    pub width: usize,
}

impl Terminal {
    fn new(direction: &'static str, name: &str, width: usize) -> Self {
        Self { direction, name: name.into(), width }
    }
}

pub(super) fn module(name: &str, terminals: &[Terminal], body: &str) -> String {
    let port = |Terminal { direction, name, width }: &Terminal| {
        format!("  {direction} wire {}{name}", range(*width))
    };
    let ports: Vec<_> = terminals.iter().map(port).collect();
    format!("module {name} (\n{}\n);\n{body}endmodule\n", ports.join(",\n"))
}

/// The name that the adapter's port `name` has under Verilator.
///
/// A port becomes a member of a C++ class, where a pin such as `EIO` or `rootp` would meet a macro or
/// another member. Every name that a description gives is that of a port of one bit.
pub(crate) fn verilator_port(name: &str, width: usize) -> String {
    let is_ours = width > 1 || name.starts_with("lcdcosim_");
    if is_ours { name.into() } else { format!("lcdcosim_pin_{name}") }
}

/// The module [`ADAPTER`] round `body`, with each port under its [`verilator_port`].
fn verilator_adapter(mut terminals: Vec<Terminal>, body: &str) -> String {
    let mut wires = String::new();
    for Terminal { direction, name, width } in &mut terminals {
        let (net, port) = (name.clone(), verilator_port(name, *width));
        if port != net {
            let (to, from) = if *direction == "input" { (&net, &port) } else { (&port, &net) };
            let _ = writeln!(wires, "  wire {net};\n  assign {to} = {from};");
            *name = port;
        }
    }
    module(ADAPTER, &terminals, &(wires + body))
}

pub(super) fn instance(module: &str, name: &str, connections: &[(String, String)]) -> String {
    let connections: Vec<_> =
        connections.iter().map(|(port, net)| format!("\n    .{port}({net})")).collect();
    format!("  {module} {name} ({}\n  );\n", connections.join(","))
}

pub(super) fn range(width: usize) -> String {
    if width > 1 { format!("[{}:0] ", width - 1) } else { String::new() }
}

/// One bit of a net, or a literal.
#[derive(PartialEq)]
struct Piece {
    net: String,
    width: usize,
    bit: usize,
    inverted: bool,
}

impl Piece {
    fn whole(net: &str) -> Self {
        Self { net: net.into(), width: 1, bit: 0, inverted: false }
    }

    fn level(high: bool) -> Self {
        Self::whole(if high { "1'b1" } else { "1'b0" })
    }
}

/// `pieces`, least significant first, as one expression.
fn join(pieces: &[Piece]) -> String {
    if let [first, _, ..] = pieces
        && pieces.iter().all(|piece| piece == first)
    {
        return format!("{{{}{{{}}}}}", pieces.len(), join(&pieces[..1]));
    }
    let follows =
        |a: &Piece, b: &Piece| a.net == b.net && a.bit + 1 == b.bit && a.inverted == b.inverted;
    let run = |run: &[Piece]| {
        let Piece { net, width, bit, inverted } = &run[0];
        let not = if *inverted { "~" } else { "" };
        match run.len() {
            length if length == *width => format!("{not}{net}"),
            length => format!("{not}{net}[{}:{bit}]", bit + length - 1),
        }
    };
    let runs: Vec<_> = pieces.chunk_by(follows).rev().map(run).collect();
    if runs.len() == 1 { runs.concat() } else { format!("{{{}}}", runs.join(",\n    ")) }
}

impl Binding {
    /// The text of the module [`ADAPTER`], and of any that it needs.
    pub fn verilog(&self, dialect: Dialect) -> String {
        let mut body = self.nets();
        if dialect == Dialect::FourState && self.signals.iter().any(|signal| signal.shape.is_real())
        {
            // Icarus can only drive an array of reals that is a net, which no other simulator has.
            body =
                format!("`ifdef __ICARUS__\n{}`else\n{body}`endif\n", self.nets_with("wire real"));
        }
        self.hold_design(&mut body);
        body += &self.assignments(dialect == Dialect::Verilator);
        let mut terminals = self.terminals();
        if dialect == Dialect::FourState {
            return module(ADAPTER, &terminals, &(body + &self.four_state_pads()));
        }
        // The adapter is no part of the design, whose lines and toggles are counted.
        let prelude = "// verilator coverage_off\n// verilator lint_off ENUMVALUE\n";
        if self.pads.is_empty() {
            return format!("{prelude}{}", verilator_adapter(terminals, &body));
        }
        // Verilator keeps each module's drivers of an inout apart, so the socket sees the design's alone.
        let mut outer = String::new();
        for signal in (0..self.signals.len()).filter(|&signal| self.has_pad(signal)) {
            let (net, width) = (self.net(signal), self.signals[signal].shape.size());
            let _ = writeln!(outer, "  wire {}{net};", range(width));
            body = body.replacen(&format!("  wire {}{net};\n", range(width)), "", 1);
            for (pull, way) in [("tri1", "up"), ("tri0", "down")] {
                let _ = writeln!(body, "  {pull} {}{net}_{way} = {net};", range(width));
            }
            terminals.push(Terminal::new("inout", &net, width));
        }
        for pad in &self.pads {
            let (net, pin) = (self.wire(pad.wire), pin_stem(pad.input));
            let _ =
                writeln!(outer, "  assign {net} = {} ? {pin}_i : 1'bz;", self.is_input(pad.input));
            let pulled = |way: &str| {
                join(&[self.piece(
                    pad.wire,
                    false,
                    &format!("{}_{way}", self.net(pad.wire.signal)),
                )])
            };
            let (up, down) = (pulled("up"), pulled("down"));
            let _ = writeln!(body, "  assign {pin}_o = {net}, {pin}_oe = {up} == {down};");
        }
        let through: Vec<_> =
            terminals.iter().map(|port| (port.name.clone(), port.name.clone())).collect();
        outer += &instance(SOCKET, SOCKET, &through);
        let socket = module(SOCKET, &terminals, &body);
        format!("{prelude}{socket}{}", verilator_adapter(self.terminals(), &outer))
    }

    /// What the adapter puts before the names of the design's scopes.
    pub fn scope_prefixes() -> [String; 2] {
        [format!("{ADAPTER}."), format!("{SOCKET}.")]
    }

    pub(super) fn terminals(&self) -> Vec<Terminal> {
        let has = |is_it: fn(&Feed) -> bool| self.feeds.values().any(is_it);
        let inputs = self.chip.inputs.iter();
        let inputs = inputs.map(|input| Terminal::new("input", input.name, input.width as usize));
        let outputs =
            self.chip.outputs.iter().enumerate().filter(|&(index, _)| self.has_output(index));
        let outputs =
            outputs.map(|(_, output)| Terminal::new("output", output.name, output.width()));
        let others = [
            (self.stepping.system_periods > 0, "input", SYSTEM_CLOCK, 1),
            (has(|feed| matches!(feed, Feed::Selector(_))), "input", SELECTOR, 32),
            // With room for two or more, Verilator stores it as an array, which the glue indexes.
            (!self.references.is_empty(), "input", REFERENCES, 64 * self.references.len().max(2)),
            (self.has_volts(), "output", VOLTS, 64 * self.volts.len()),
        ];
        let others = others.into_iter().filter(|other| other.0);
        let others =
            others.map(|(_, direction, name, width)| Terminal::new(direction, name, width));
        inputs.chain(outputs).chain(others).collect()
    }

    /// Whether the adapter has a port of this name.
    pub fn has_terminal(&self, name: &str) -> bool {
        self.terminal_width(name).is_some()
    }

    /// The width of the adapter's port of this name.
    pub fn terminal_width(&self, name: &str) -> Option<usize> {
        self.terminals().iter().find(|terminal| terminal.name == name).map(|found| found.width)
    }

    pub(super) fn has_pad(&self, signal: usize) -> bool {
        self.pads.iter().any(|pad| pad.wire.signal == signal)
    }

    /// The output of the chip that is all of `signal` and nothing else. It needs no copy.
    fn same_output(&self, signal: usize) -> Option<usize> {
        let DesignSignal { shape, .. } = &self.signals[signal];
        let is_same = |bits: &Vec<Option<Term>>| {
            let plain = |position| {
                Some(Term::Strand { wire: Strand { signal, position }, inverted: false })
            };
            bits.len() == shape.size() && bits.iter().copied().eq((0..bits.len()).map(plain))
        };
        let is_vector = shape.size() > 1 && shape.unpacked().0.is_empty();
        self.outputs.iter().position(is_same).filter(|_| is_vector)
    }

    /// The adapter's net for a signal of the design.
    pub(super) fn net(&self, signal: usize) -> String {
        match self.same_output(signal) {
            Some(index) => self.chip.outputs[index].name.into(),
            None => format!("lcdcosim_net{signal}"),
        }
    }

    /// The elements of a signal's net, each with its indices.
    pub(super) fn elements(&self, signal: usize) -> impl Iterator<Item = (String, String)> {
        let (net, shape) = (self.net(signal), &self.signals[signal].shape);
        (0..shape.size() / shape.element_size().max(1)).map(move |nth| {
            let indices = shape.element_indices(nth);
            (format!("{net}{indices}"), indices)
        })
    }

    fn piece(&self, Strand { signal, position }: Strand, inverted: bool, net: &str) -> Piece {
        let shape = &self.signals[signal].shape;
        let width = shape.element_size();
        let net = format!("{net}{}", shape.element_indices(position / width));
        Piece { net, width, bit: position % width, inverted }
    }

    pub(super) fn wire(&self, wire: Strand) -> String {
        join(&[self.piece(wire, false, &self.net(wire.signal))])
    }

    /// An expression that is true while a start pin is the input.
    pub(super) fn is_input(&self, pin: &Input) -> String {
        let chain = self.chip.chain;
        let strap = self.chip.inputs.iter().find(|input| input.mask() == chain.direction);
        let not = if self.strap_level_for(pin) { "" } else { "!" };
        format!("{not}{}", strap.expect("the direction is a pin").name)
    }

    /// Declares a net for each signal.
    pub(super) fn nets(&self) -> String {
        self.nets_with("real")
    }

    fn nets_with(&self, real: &str) -> String {
        let mut text = String::new();
        for (index, DesignSignal { shape, .. }) in self.signals.iter().enumerate() {
            if shape.size() > 0 && self.same_output(index).is_none() {
                let kind = match shape.is_real() {
                    true => format!("{real} "),
                    false => format!("wire {}", range(shape.element_size())),
                };
                let dimensions = shape.unpacked().0.into_iter();
                let dimensions: String =
                    dimensions.map(|[left, right]| format!(" [{left}:{right}]")).collect();
                let _ = writeln!(text, "  {kind}{}{dimensions};", self.net(index));
            }
        }
        text
    }

    /// The name of the design's instance: its module's, so that its scopes read as without an adapter.
    pub(super) fn design_instance(&self) -> String {
        if self.has_terminal(&self.top) { "lcdcosim_design".into() } else { self.top.clone() }
    }

    /// Instantiates the design and its bundles, with each signal on its net.
    fn hold_design(&self, text: &mut String) {
        if self.is_lowered {
            return *text += &self.lowered_instance();
        }
        self.hold_ports(text, &|signal| self.net(signal));
        let design = identifier(&self.design_instance());
        for (index, signal) in self.signals.iter().enumerate() {
            let Access::Inside(path) = &signal.access else { continue };
            for (element, indices) in self.elements(index) {
                let _ = writeln!(text, "  assign {element} = {design}{path}{indices};");
            }
        }
    }

    /// Instantiates the design and its bundles, with each port on its `net`.
    pub(super) fn hold_ports(&self, text: &mut String, net: &dyn Fn(usize) -> String) {
        let bundle_name = |index: usize| format!("lcdcosim_bundle{index}");
        let (mut connections, mut members) = (Vec::new(), String::new());
        let mut bundle_ports = vec![Vec::new(); self.bundles.len()];
        for (index, signal) in self.signals.iter().enumerate() {
            let Access::Port(_, member) = &signal.access else { continue };
            match member {
                _ if signal.shape.size() == 0 => {}
                None => connections.push((identifier(&signal.name), net(index))),
                Some(member) if member.is_port => {
                    bundle_ports[member.bundle]
                        .push((member.selection[1..].to_owned(), net(index)));
                }
                Some(member) => {
                    for (_, indices) in self.elements(index) {
                        let outer = format!("{}{indices}", net(index));
                        let inner =
                            format!("{}{}{indices}", bundle_name(member.bundle), member.selection);
                        let (to, from) =
                            if self.is_fed(index) { (inner, outer) } else { (outer, inner) };
                        let _ = writeln!(members, "  assign {to} = {from};");
                    }
                }
            }
        }
        for (index, (bundle, ports)) in self.bundles.iter().zip(bundle_ports).enumerate() {
            *text += &match bundle.is_interface {
                true => instance(&bundle.type_name, &bundle_name(index), &ports),
                false => format!("  {} {};\n", bundle.type_name, bundle_name(index)),
            };
            connections.push((identifier(&bundle.port), bundle_name(index)));
        }
        let module = format!("{}{}", identifier(&self.top), self.parameters);
        *text +=
            &(members + &instance(&module, &identifier(&self.design_instance()), &connections));
    }

    fn fed_piece(&self, feed: Feed) -> Option<Piece> {
        Some(match feed {
            Feed::Level(high) => Piece::level(high),
            Feed::Pin { bit, inverted } => {
                let input = self.chip.inputs.iter().find(|input| input.mask() >> bit & 1 == 1)?;
                let (width, bit) = (input.width as usize, (bit - input.offset) as usize);
                Piece { net: input.name.into(), width, bit, inverted }
            }
            Feed::SystemClock => Piece::whole(SYSTEM_CLOCK),
            Feed::Selector(bit) => Piece { net: SELECTOR.into(), width: 32, bit, inverted: false },
            Feed::Reference(index) => {
                Piece::whole(&format!("$bitstoreal({REFERENCES}[{} +: 64])", 64 * index))
            }
            Feed::Volts(volts) => Piece::whole(&format!("{volts:e}")),
            Feed::Pad => return None,
        })
    }

    /// Joins the nets to the adapter's ports, pads apart.
    pub(super) fn assignments(&self, senses_floating: bool) -> String {
        let mut text = String::new();
        let nets: Vec<_> = (0..self.signals.len()).map(|signal| self.net(signal)).collect();
        let piece = |wire: Strand, inverted| self.piece(wire, inverted, &nets[wire.signal]);
        let fed =
            self.feeds.iter().filter_map(|(&wire, &feed)| Some((wire, self.fed_piece(feed)?)));
        let (targets, sources): (Vec<_>, Vec<_>) =
            fed.map(|(wire, from)| (piece(wire, false), from)).unzip();
        let mut done = 0;
        for run in targets.chunk_by(|a, b| a.net == b.net && a.bit + 1 == b.bit) {
            let _ =
                writeln!(text, "  assign {} = {};", join(run), join(&sources[done..][..run.len()]));
            done += run.len();
        }
        for (output, bits) in self.chip.outputs.iter().zip(&self.outputs) {
            let pieces = bits.iter().map(|bit| match (*bit)? {
                Term::Level(high) => Some(Piece::level(high)),
                Term::Strand { wire, inverted } => Some(piece(wire, inverted)),
            });
            let Some(mut value) = pieces.collect::<Option<Vec<_>>>().map(|pieces| join(&pieces))
            else {
                continue;
            };
            if let Some((pin, level)) = self.level_behind(output.name).filter(|_| senses_floating) {
                // A net that has no driver of z has no enable for Verilator to test.
                let _ = writeln!(text, "  assign {level} = 1'bz;");
                value = format!("{value} && ({} || {level} !== 1'bz)", self.is_input(pin));
            }
            if value != output.name {
                let _ = writeln!(text, "  assign {} = {value};", output.name);
            }
        }
        for (channel, &wire) in self.volts.iter().enumerate() {
            let _ = writeln!(
                text,
                "  assign {VOLTS}[{} +: 64] = $realtobits({});",
                64 * channel,
                self.wire(wire)
            );
        }
        text
    }

    /// For a start pin's `_oe`, the pin and the net of its `_o`, if that is a port of its own.
    fn level_behind(&self, enable: &str) -> Option<(&'static Input, String)> {
        let stem = enable.strip_suffix("_oe")?;
        let pin = self
            .chip
            .inputs
            .iter()
            .find(|input| input.role == Role::Chain && pin_stem(input) == stem)?;
        let wire = self.outputs[self.chip.output_index(&format!("{stem}_o")).ok()?][0]?.wire()?;
        let DesignSignal { shape, access, .. } = &self.signals[wire.signal];
        let is_plain = matches!(access, Access::Port(Flow::Output | Flow::Inout, None));
        (is_plain && shape.size() == 1 && shape.unpacked().0.is_empty())
            .then(|| (pin, self.wire(wire)))
    }

    /// The adapter drives a pad more weakly than a design does, so the strength tells who has it.
    fn four_state_pads(&self) -> String {
        let (mut text, mut sense) = (String::new(), String::new());
        if !self.pads.is_empty() {
            text += "  reg [8*3-1:0] lcdcosim_strength;\n";
        }
        for &Pad { wire, input } in &self.pads {
            let (net, pin) = (self.wire(wire), pin_stem(input));
            let _ = writeln!(
                text,
                "  reg lcdcosim_{pin}_driven;\n  assign (pull1, pull0) {net} = {} ? {pin}_i : 1'bz;\n  \
                 assign {pin}_o = {net}, {pin}_oe = lcdcosim_{pin}_driven;",
                self.is_input(input)
            );
            let _ = writeln!(
                sense,
                "      $sformat(lcdcosim_strength, \"%v\", {net});\n      \
                 lcdcosim_{pin}_driven = {} ? lcdcosim_strength[23:8] != \"Pu\" : {net} !== 1'bz;",
                self.is_input(input)
            );
        }
        format!("{text}  task lcdcosim_sense;\n    begin\n{sense}    end\n  endtask\n")
    }
}
