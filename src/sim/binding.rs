//! Matches a design's ports to a chip's port table, and writes the C++ that joins them.

use super::Rtl;
use super::port_map::{Entry, Target};
use super::verilator::Port;
use crate::chip::Spec;
use crate::error::{Error, Result};
use crate::signal::Role;

/// How a design is joined to a chip.
#[derive(Default)]
pub(super) struct Binding {
    /// Observation ports that the design lacks.
    pub not_compared: Vec<String>,
    /// Inputs that neither the chip nor the map drives, and that are held at 0.
    pub tied_low: Vec<String>,
    pub power_tied: bool,
    drives: String,
    ties: String,
    addresses: String,
}

struct Binder<'a> {
    chip: &'a Spec,
    rtl: &'a Rtl,
    ports: &'a [Port],
    taken: Vec<&'a Port>,
    problems: Vec<String>,
    binding: Binding,
}

impl Binding {
    pub fn new(chip: &Spec, rtl: &Rtl, ports: &[Port]) -> Result<Self> {
        let mut binder =
            Binder { chip, rtl, ports, taken: vec![], problems: vec![], binding: Self::default() };
        rtl.port_map.entries.iter().try_for_each(|entry| binder.check_entry(entry))?;
        binder.bind_inputs();
        binder.bind_outputs();
        binder.tie_the_rest();
        if binder.problems.is_empty() {
            return Ok(binder.binding);
        }
        let spare = ports.iter().filter(|port| !binder.taken.contains(port));
        let spare: Vec<_> = spare.map(|port| port.name.as_str()).collect();
        let mut message = format!(
            "the design's ports do not fit {}:\n  {}\n",
            chip.name,
            binder.problems.join("\n  ")
        );
        if !spare.is_empty() {
            message += &format!("Its ports that are not matched: {}.\n", spare.join(", "));
        }
        message += &format!(
            "`lcdcosim chips {}` lists the ports, and `--map FILE` renames them.",
            chip.name
        );
        Err(Error::Invalid(message))
    }

    /// The text of ports.h. Its only names are C++ identifiers that Verilator chose.
    pub fn header(&self) -> String {
        format!(
            "static inline void drive_inputs(Vdut& top, std::uint64_t levels) {{\n{}}}\n\
             static inline void tie_inputs(Vdut& top, std::uint32_t selector) {{\n{}}}\n\
             static inline const void* output_address(const Vdut& top, std::size_t index) {{\n\
             {}  return nullptr;\n}}\n",
            self.drives, self.ties, self.addresses
        )
    }
}

impl<'a> Binder<'a> {
    fn find(&self, name: &str) -> Option<&'a Port> {
        let exact = self.ports.iter().find(|port| port.name == name);
        exact.or_else(|| self.ports.iter().find(|port| port.name.eq_ignore_ascii_case(name)))
    }

    /// A slip in the map must not quietly leave a port uncompared or a pin undriven.
    fn check_entry(&self, Entry { line, name, target }: &Entry) -> Result<()> {
        let input = self.chip.input(name).ok();
        let is_chip_port = input.is_some() || self.chip.output_index(name).is_ok();
        let problem = match target {
            Target::Port { .. } if !is_chip_port => {
                format!("{} has no port `{name}`; the chip's port goes on the left", self.chip.name)
            }
            Target::Port { name, .. } if self.find(name).is_none() => {
                format!("the design has no port `{name}`")
            }
            Target::Port { inverted: true, .. } if input.is_none() => {
                format!("`{name}` is an output, and only an input can be inverted")
            }
            Target::Constant(value) if input.is_some_and(|input| input.role == Role::Power) => {
                match value {
                    1 => return Ok(()),
                    _ => format!("`{name}` is active low, so it can only be tied to 1"),
                }
            }
            Target::Constant(_) if is_chip_port => {
                format!(
                    "`{name}` cannot be tied off: a port that is never driven or read is never verified"
                )
            }
            Target::Constant(value) => match self.find(name).filter(|port| port.is_input) {
                None => format!("the design has no input `{name}`"),
                Some(port) if value.checked_shr(port.width as u32).unwrap_or(0) != 0 => {
                    format!("{value} does not fit the {} bit(s) of `{name}`", port.width)
                }
                Some(_) => return Ok(()),
            },
            Target::Port { .. } => return Ok(()),
        };
        Err(self.rtl.port_map.error(*line, problem))
    }

    /// The design's port for a port of the chip, if it has one. A misfit is noted as a problem.
    fn take(&mut self, name: &str, width: usize, is_input: bool) -> Option<&'a Port> {
        let port = match self.rtl.port_map.find(name) {
            Some(Entry { target: Target::Port { name, .. }, .. }) => self.find(name),
            _ => self.find(name),
        }?;
        let called = if port.name == name {
            format!("`{name}`")
        } else {
            format!("`{}` (for `{name}`)", port.name)
        };
        if port.width == 0 {
            self.problems.push(format!(
                "{called} is an unpacked array, and must be a vector of {width} bit(s)"
            ));
        } else if port.width != width {
            self.problems
                .push(format!("{called} has a width of {}, and must have {width}", port.width));
        } else if port.is_input != is_input {
            self.problems
                .push(format!("{called} must be an {}", if is_input { "input" } else { "output" }));
        }
        if is_input && self.taken.contains(&port) {
            self.problems.push(format!("{called} is mapped to two pins"));
        }
        self.taken.push(port);
        Some(port)
    }

    fn bind_inputs(&mut self) {
        for input in self.chip.inputs {
            let target = self.rtl.port_map.find(input.name).map(|entry| &entry.target);
            if let Some(Target::Constant(_)) = target {
                self.binding.power_tied = true;
            } else if let Some(port) = self.take(input.name, input.width as usize, true) {
                let not = if matches!(target, Some(Target::Port { inverted: true, .. })) {
                    "~"
                } else {
                    ""
                };
                let (offset, mask) = (input.offset, input.mask() >> input.offset);
                if input.role == Role::Power {
                    self.wake_assertions(port, not.is_empty().into());
                }
                self.binding.drives +=
                    &format!("  top.{} = {not}levels >> {offset} & {mask:#x};\n", port.member);
            } else if input.role == Role::Power {
                self.problems.push(format!(
                    "input `{0}` is missing; if the design needs none, map `{0} = 1`",
                    input.name
                ));
            } else {
                self.problems.push(format!("input `{}` is missing", input.name));
            }
        }
    }

    /// Turns assertions on once the design has had a step with `power` away from its `idle` level.
    fn wake_assertions(&mut self, power: &Port, idle: u8) {
        let power = &power.member;
        self.binding.ties += &format!("  top.{power} = {idle};\n");
        self.binding.drives +=
            &format!("  if (VL_UNLIKELY(top.{power} != {idle})) top.contextp()->assertOn(true);\n");
    }

    fn bind_outputs(&mut self) {
        for (index, output) in self.chip.outputs.iter().enumerate() {
            match self.take(output.name, output.width(), false) {
                Some(port) => {
                    self.binding.addresses +=
                        &format!("  if (index == {index}) return &top.{};\n", port.member)
                }
                None if output.optional => self.binding.not_compared.push(output.name.into()),
                None => self.problems.push(format!("output `{}` is missing", output.name)),
            }
        }
    }

    fn tie_the_rest(&mut self) {
        for port in self.ports.iter().filter(|port| port.is_input && !self.taken.contains(port)) {
            let value = match self.rtl.port_map.find(&port.name) {
                Some(Entry { target: Target::Constant(value), .. }) => format!("{value}ULL"),
                _ if self.rtl.selector_port.as_ref() == Some(&port.name) => "selector".into(),
                _ => {
                    self.binding.tied_low.push(port.name.clone());
                    "0ULL".into()
                }
            };
            self.binding.ties += &match port.width {
                ..=64 => format!("  top.{} = {value};\n", port.member),
                width => format!(
                    "  for (int word = 0; word < {}; ++word) top.{}[word] = word < 2 ? {value} >> 32 * word : 0;\n",
                    width.div_ceil(32),
                    port.member
                ),
            };
        }
    }
}
