//! The adapter as VHDL: the design's instance in a bench, and the nets that join it to the chip's ports.

use std::fmt::Write;

use super::binding::{Binding, Feed, Pad, pin_stem};
use super::signals::{Access, Lanes, Signals, Strand, Term};
use crate::Rtl;
use crate::anatomy::{Flow, Interior, Shape};
use crate::vhdl::{Entity, Kind, Part};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;
use lcdcosim_core::map::names::split_range;
use lcdcosim_core::map::{Expression, Form};
use lcdcosim_core::signal::Input;

/// The pieces of a bench that hold the design.
#[derive(Default)]
pub(crate) struct VhdlAdapter {
    /// Declarations of signals.
    pub nets: String,
    /// Concurrent statements.
    pub instance: String,
    /// Statements that read each output `NAME` of the chip into the variable `NAME_rtl`.
    pub sense: String,
}

impl Binding {
    /// Binds a VHDL entity, and names the outputs that the map reads inside it.
    ///
    /// Those are left out, since a bench could reach them only by external names, which GHDL 2.0 lacks.
    /// `is_inside` is asked about each name in the map that is no port.
    pub(crate) fn of_entity(
        chip: &'static Spec,
        rtl: &Rtl,
        entity: &Entity,
        is_inside: &dyn Fn(&str) -> bool,
    ) -> Result<(Self, Vec<String>)> {
        let (mut rtl, mut anatomy, mut inside) =
            (rtl.clone(), entity.anatomy(), Interior::default());
        rtl.parameters.clear();
        for (line, equation) in &mut rtl.port_map.statements {
            let (name, range) = split_range(&equation.left);
            let Ok(index) = chip.output_index(name) else { continue };
            let is_port = |name: &str| {
                Signals::new(&anatomy).evaluate(&Expression::parse(name), Lanes::BITS).is_ok()
            };
            if names(&equation.right).into_iter().any(|name| !is_port(name) && is_inside(name)) {
                // A stand-in of the right width keeps any port of the same name from taking its place.
                let top = range
                    .map_or(chip.outputs[index].width() as i64 - 1, |(a, b)| a.abs_diff(b).into());
                let stand_in = format!("lcdcosim_unseen{line}");
                equation.right = Expression::parse(&stand_in);
                inside.signals.insert(stand_in, Shape::vector(top, 0));
            }
        }
        anatomy.inside = inside.into();
        let (mut binding, mut unseen) = (Self::new(chip, &rtl, &anatomy)?, Vec::new());
        for (output, bits) in chip.outputs.iter().zip(&mut binding.outputs) {
            let mut wires = bits.iter().filter_map(|bit| bit.as_ref()?.wire());
            if wires.any(|wire| matches!(binding.signals[wire.signal].access, Access::Inside(_))) {
                bits.fill(None);
                binding.sources.remove(output.name);
                unseen.push(output.name.into());
            }
        }
        Ok((binding, unseen))
    }

    /// `entity` is the one that was bound.
    pub(crate) fn vhdl(&self, entity: &Entity) -> VhdlAdapter {
        let (mut adapter, mut associations) = (VhdlAdapter::default(), Vec::new());
        for (signal, port) in entity.ports.iter().enumerate() {
            let at_rest = self.declare_net(signal, &mut adapter);
            let mut position = 0;
            for part in &port.parts {
                let wire = Strand { signal, position };
                associations.push(self.associate(
                    part,
                    wire,
                    port.direction,
                    &at_rest,
                    &mut adapter,
                ));
                position += part.width;
            }
        }
        let generics: Vec<_> =
            entity.generic_map.iter().map(|(name, value)| format!("{name} => {value}")).collect();
        let _ = writeln!(adapter.instance, "  design : entity work.{}", entity.name);
        if !generics.is_empty() {
            let _ = writeln!(adapter.instance, "    generic map ({})", generics.join(", "));
        }
        let _ = writeln!(
            adapter.instance,
            "    port map (\n      {});",
            associations.join(",\n      ")
        );
        self.sense_outputs(&mut adapter.sense);
        adapter
    }

    /// Declares and feeds the net of a port, and returns its first digits, from position 0 up.
    ///
    /// An input starts at its resting level, so that the design sees no edge that the model does not.
    fn declare_net(&self, signal: usize, adapter: &mut VhdlAdapter) -> Vec<char> {
        let shape = &self.signals[signal].shape;
        let mut at_rest = vec![if self.is_fed(signal) { 'Z' } else { 'U' }; shape.size()];
        for (&wire, &feed) in self.feeds.iter().filter(|(wire, _)| wire.signal == signal) {
            let (value, is_high) = match feed {
                Feed::Level(high) => (level(high).into(), high),
                Feed::Pin { bit, inverted } => (
                    format!("{}levels({bit})", not(inverted)),
                    self.chip.rest().any(1 << bit) != inverted,
                ),
                Feed::SystemClock => ("system_clock".into(), false),
                Feed::Reference(index) => (format!("references({index})"), false),
                Feed::Volts(volts) => (format!("{volts:.17e}"), false),
                Feed::Selector(_) | Feed::Pad => continue,
            };
            at_rest[wire.position] = if is_high { '1' } else { '0' };
            let _ = writeln!(adapter.instance, "  {} <= {value};", bits(wire, 1));
        }
        let top = shape.size() - 1;
        let subtype = match shape.is_real() {
            true => format!("reals({top} downto 0) := (others => 0.0)"),
            false if self.is_fed(signal) => {
                format!(
                    "std_logic_vector({top} downto 0) := \"{}\"",
                    String::from_iter(at_rest.iter().rev())
                )
            }
            false => format!("std_logic_vector({top} downto 0)"),
        };
        let _ = writeln!(
            adapter.nets,
            "  signal net{signal} : {subtype};  -- {}",
            self.signals[signal].name
        );
        at_rest
    }

    /// The line of the port map for `part`, which starts at `wire`.
    fn associate(
        &self,
        Part { formal, width, kind }: &Part,
        wire: Strand,
        direction: Flow,
        at_rest: &[char],
        adapter: &mut VhdlAdapter,
    ) -> String {
        let slice =
            format!("net{}({} downto {})", wire.signal, wire.position + width - 1, wire.position);
        if let Some(Pad { input, .. }) = self.pads.iter().find(|pad| pad.wire == wire) {
            let pad = format!("{}_pad", pin_stem(input));
            let floats = "9 * std_ulogic'pos('Z')";
            let first = match self.is_input_at_rest(input) {
                true => {
                    format!("9 * std_ulogic'pos({})", level(self.chip.rest().any(input.mask())))
                }
                false => floats.into(),
            };
            let _ = writeln!(adapter.nets, "  signal {pad} : pad := {first};");
            let _ = writeln!(
                adapter.instance,
                "  {pad} <= 9 * std_ulogic'pos(levels({})) when levels({}) = {} else {floats};",
                input.offset,
                self.chip.chain.direction.ilog2(),
                level(self.strap_level_for(input))
            );
            return format!("lcdcosim_to_pad({formal}) => lcdcosim_from_pad({pad})");
        }
        let (mark, range, is_signed) = match kind {
            Kind::Logic | Kind::Real => return format!("{formal} => {}", bits(wire, 1)),
            Kind::Vector => return format!("{formal} => {slice}"),
            Kind::Discrete { mark, range, is_signed } => (mark, range, is_signed),
        };
        let own = format!("net{}_{}", wire.signal, wire.position);
        if direction == Flow::Input || self.feeds.contains_key(&wire) {
            let first = String::from_iter(at_rest[wire.position..][..*width].iter().rev());
            let value = |bits: &str| format!("{mark}'val(number({bits}, {is_signed}))");
            let _ = writeln!(
                adapter.nets,
                "  signal {own} : {mark}{range} := {};",
                value(&format!("\"{first}\""))
            );
            let _ = writeln!(adapter.instance, "  {own} <= {};", value(&slice));
        } else {
            let _ = writeln!(adapter.nets, "  signal {own} : {mark}{range};");
            let _ = writeln!(adapter.instance, "  {slice} <= to_bits({mark}'pos({own}), {width});");
        }
        format!("{formal} => {own}")
    }

    fn is_input_at_rest(&self, pin: &Input) -> bool {
        self.chip.rest().any(self.chip.chain.direction) == self.strap_level_for(pin)
    }

    fn sense_outputs(&self, text: &mut String) {
        for (index, output) in
            self.chip.outputs.iter().enumerate().filter(|&(index, _)| self.has_output(index))
        {
            let name = output.name;
            if let Some(Pad { input, .. }) = self.pad_of(index) {
                let function =
                    if name.ends_with("_oe") { "is_driven" } else { "lcdcosim_from_pad" };
                let _ =
                    writeln!(text, "      {name}_rtl(0) := {function}({}_pad);", pin_stem(input));
                continue;
            }
            let terms: Vec<_> = self.outputs[index].iter().flatten().copied().collect();
            let mut low = 0;
            for run in runs(&terms) {
                let is_repeated = run.last() == run.first();
                let value = match run[0] {
                    Term::Level(high) => level(high).into(),
                    Term::Strand { wire, inverted } => {
                        format!(
                            "{}{}",
                            not(inverted),
                            bits(wire, if is_repeated { 1 } else { run.len() })
                        )
                    }
                };
                let value = if is_repeated { format!("(others => {value})") } else { value };
                let _ = writeln!(
                    text,
                    "      {name}_rtl({} downto {low}) := {value};",
                    low + run.len() - 1
                );
                low += run.len();
            }
        }
        for (channel, &wire) in self.volts.iter().enumerate() {
            let _ = writeln!(text, "      volts_rtl({channel}) := {};", bits(wire, 1));
        }
    }
}

/// `terms` in stretches that are each a slice of one net, or one term over and over.
fn runs(terms: &[Term]) -> impl Iterator<Item = &[Term]> {
    let follows = |a: &Term, b: &Term| match *a {
        Term::Strand { wire, inverted } => {
            *b == Term::Strand { wire: Strand { position: wire.position + 1, ..wire }, inverted }
        }
        Term::Level(_) => false,
    };
    let mut rest = terms;
    std::iter::from_fn(move || {
        let length =
            rest.chunk_by(follows).next()?.len().max(rest.chunk_by(PartialEq::eq).next()?.len());
        rest.split_off(..length)
    })
}

/// One bit of a net, or a slice of `width` from it up.
fn bits(Strand { signal, position }: Strand, width: usize) -> String {
    match width {
        1 => format!("net{signal}({position})"),
        _ => format!("net{signal}({} downto {position})", position + width - 1),
    }
}

fn level(high: bool) -> &'static str {
    if high { "'1'" } else { "'0'" }
}

fn not(inverted: bool) -> &'static str {
    if inverted { "not " } else { "" }
}

/// The signals that an expression names.
fn names(expression: &Expression) -> Vec<&str> {
    match &expression.form {
        Form::Name(name) => vec![name],
        Form::Number { .. } => Vec::new(),
        Form::Not(inner) => names(inner),
        Form::Join { parts, .. } | Form::Call(_, parts) => parts.iter().flat_map(names).collect(),
    }
}
