//! The reference RTL of a described chip: the modules of `rtl/reference`, and a top with its pins.
//!
//! Each name that is ours begins with `lcdcosim`, which no name of a description may.

use std::fmt::Write;
use std::path::PathBuf;

use super::bundled;
use super::cache::Cache;
use lcdcosim_core::chip::{Family, Spec};
use lcdcosim_core::description::{
    Clears, Condition, CopyTime, Description, Mode, PolarityTime, Transfer,
};
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::signal::Input;

/// The parameters and the ports of `lcdcosim_token_driver` that `lcdcosim_shift_driver` has too.
const OF_A_SHIFT_REGISTER: &str = "Channels Bits Ports FirstPortHigh FallingClock ReversesChannels \
    CopyClocked CopyWhileHigh CopyAtFall ShowAtFall PolarityAtShow PolarityLive por_n clk_i load_i \
    forward_i data_i invert_i odd_upper_i off_i off_clocked_i sample_o latch_o dac_code_o dac_low_o out_en_o";
/// The name of the top's one instance, under which a proof finds the inner signals.
pub const REFERENCE_INSTANCE: &str = "lcdcosim_driver";

/// One self-contained SystemVerilog file, whose top module has the name and the pins of `chip`.
///
/// It follows the same description as the model, so the two are not independent.
pub fn reference_rtl(chip: &Spec) -> Result<String> {
    let (description, other_family) = match chip.family() {
        Family::Token(description) => (description, "lcdcosim_shift"),
        Family::Shift(description) => (description, "lcdcosim_token"),
        Family::Tp6410 => {
            return Err(Error::Invalid(
                "the TP6410 has no description, and so no reference module; its RTL is rtl/tp6410.sv"
                    .into(),
            ));
        }
    };
    let mut text = Top { chip, description }.text();
    for file in bundled::files_in(&bundled::rtl_folder()?.join("reference"), &["sv"])? {
        if file.file_name().is_some_and(|name| name.to_string_lossy().starts_with(other_family)) {
            continue;
        }
        let _ = write!(text, "\n{}", String::from_utf8_lossy(&disk::read(&file)?));
    }
    Ok(text + "// verilator lint_on DECLFILENAME\n")
}

/// The same as a file in the build cache.
pub(super) fn file(chip: &Spec) -> Result<PathBuf> {
    Cache::open()?.keep(&format!("{}.sv", chip.module_name()), reference_rtl(chip)?.as_bytes())
}

struct Top<'a> {
    chip: &'a Spec,
    description: &'a Description,
}

impl Top<'_> {
    fn text(&self) -> String {
        let (name, Spec { inputs, outputs, .. }) = (self.chip.module_name(), self.chip);
        let port = |direction: &str, name: &str, width: usize| match width {
            1 => format!("    {direction} logic {name}"),
            _ => format!("    {direction} logic [{}:0] {name}", width - 1),
        };
        let inputs = inputs.iter().map(|input| port("input ", input.name, input.width as usize));
        let outputs = outputs.iter().map(|output| port("output", output.name, output.width()));
        let ports = Vec::from_iter(inputs.chain(outputs)).join(",\n");
        let list = |items: Vec<(&str, String)>| {
            let items = items.iter().map(|(name, value)| format!("      .{name}({value})"));
            Vec::from_iter(items).join(",\n")
        };
        let [mut parameters, mut connections] = [self.parameters(), self.connections()];
        let driver = match self.description.transfer {
            Transfer::Token => "lcdcosim_token_driver",
            Transfer::Shift => {
                for items in [&mut parameters, &mut connections] {
                    items
                        .retain(|(name, _)| OF_A_SHIFT_REGISTER.split(' ').any(|own| own == *name));
                }
                connections.push(("data_o", "d_o".into()));
                "lcdcosim_shift_driver"
            }
        };
        let [parameters, connections] = [parameters, connections].map(list);
        format!(
            "// The reference RTL of `{name}`, which lcdcosim wrote from its description.\n\n\
             // verilator lint_off DECLFILENAME\n// verilator lint_off PINCONNECTEMPTY\n\
             // verilator lint_off SYMRSVDWORD\n\
             module {name} (\n{ports}\n);\n\n{}  {driver} #(\n{parameters}\n  ) \
             {REFERENCE_INSTANCE} (\n{connections}\n  );\n\nendmodule\n\
             // verilator lint_on PINCONNECTEMPTY\n// verilator lint_on SYMRSVDWORD\n",
            self.wiring()
        )
    }

    fn parameters(&self) -> Vec<(&'static str, String)> {
        let chip = self.description;
        let Description { start, carry, load, binary, .. } = *chip;
        let polarity = chip.polarity.map(|polarity| polarity.sampled);
        let numbers = [
            ("Channels", chip.channels),
            ("Bits", chip.bits),
            ("Ports", chip.ports),
            ("Delay", start.delay as usize),
            ("CarryClocks", carry.clocks.unwrap_or(0) as usize),
            ("BinaryBit", binary.map_or(0, |binary| binary.bit)),
        ];
        let flags = [
            ("FirstPortHigh", chip.first_port_is_high),
            ("FallingClock", !chip.clock_rises),
            ("HasStartPin", start.pins > 0),
            ("ActiveLow", chip.chain.is_active_low),
            ("RearmsAtLoad", start.rearms_at_load),
            ("WaitsForLoad", start.waits_for_first_load),
            ("Restarts", start.restarts),
            ("RetimesCarry", carry.is_retimed),
            ("ReversesChannels", chip.reverses_channels),
            ("CopyClocked", load.copy.is_clocked()),
            ("CopyWhileHigh", matches!(load.copy, CopyTime::High | CopyTime::ClockedHigh)),
            ("CopyAtFall", load.copy == CopyTime::Fall),
            ("ShowAtFall", load.shows_at_fall),
            ("LoadClears", load.clears != Clears::No),
            ("ClearsByLevel", load.clears == Clears::Level),
            ("PolarityAtShow", polarity == Some(PolarityTime::Show)),
            ("PolarityLive", polarity == Some(PolarityTime::Live)),
            ("HasBinary", binary.is_some()),
            ("BinaryGap", binary.is_some_and(|binary| binary.has_gap)),
            ("SavingClocked", chip.gamma.is_some_and(|gamma| gamma.saving_is_clocked)),
        ];
        let mut parameters = Vec::from(numbers.map(|(name, value)| (name, value.to_string())));
        parameters.extend(flags.map(|(name, value)| (name, constant(value))));
        let skips: Vec<_> = self.skipping().map(|(_, mode)| format!("16'd{}", mode.skip)).collect();
        if !skips.is_empty() {
            parameters.extend([("Modes", skips.len().to_string()), ("Skips", vector(skips))]);
        }
        parameters
    }

    fn connections(&self) -> Vec<(&'static str, String)> {
        let (chip, chain) = (self.description, self.description.chain);
        let pin = |pin: Option<u64>| self.is_at(pin.unwrap_or(0), true);
        let start = match chip.start.pins {
            2 => {
                let [head, tail] = [chain.forward_input, chain.reverse_input].map(Some).map(pin);
                format!("{} ? {head} : {tail}", self.is_forward(true))
            }
            _ => pin(Some(chain.forward_input)),
        };
        let off = |is_clocked: bool| {
            let pins = chip.off.iter().filter(|off| off.is_clocked == is_clocked);
            joined(pins.map(|off| self.is_at(off.pin, off.level)), " || ", false)
        };
        let odd_upper = chip.polarity.map(|polarity| self.is_at(polarity.pin, polarity.odd_upper));
        let output = |name: &str| self.chip.output_index(name).map_or("", |_| name).to_owned();
        // The carry's ports come first in the table, and with two start pins the first is an `_o`.
        let carry = if chip.carry.has_pin { self.chip.outputs[0].name } else { "" };
        vec![
            ("por_n", "por_n".into()),
            ("clk_i", pin(Some(chip.clock))),
            ("load_i", pin(Some(chip.load.pin))),
            ("forward_i", self.is_forward(true)),
            ("mode_i", self.modes()),
            ("start_i", start),
            ("carry_o", carry.into()),
            ("data_i", "d".into()),
            ("invert_i", self.inversion()),
            ("odd_upper_i", odd_upper.unwrap_or(constant(false))),
            ("off_i", off(false)),
            ("off_clocked_i", off(true)),
            ("binary_i", pin(chip.binary.map(|binary| binary.pin))),
            ("gamma_off_i", pin(chip.gamma.map(|gamma| gamma.pin))),
            ("saving_i", pin(chip.gamma.map(|gamma| gamma.saving_pin))),
            ("may_save_i", self.holds(chip.gamma.map(|it| it.saving_when).unwrap_or_default())),
            ("shift_o", output("shift_q")),
            ("sample_o", output("sample_q")),
            ("latch_o", output("latch_q")),
            ("dac_code_o", output("dac_code")),
            ("dac_low_o", output("dac_low")),
            ("out_en_o", output("out_en")),
            ("binary_o", output("binary")),
            ("gamma_on_o", output("gamma_on")),
        ]
    }

    /// The statements for bidirectional start pins, and for the pins that nothing need read.
    fn wiring(&self) -> String {
        let mut text = String::new();
        if let [head, head_enable, tail, tail_enable, ..] = self.chip.outputs
            && self.description.start.pins == 2
        {
            let _ = writeln!(text, "  assign {} = {};", tail.name, head.name);
            let _ = writeln!(text, "  assign {} = {};", head_enable.name, self.is_forward(false));
            let _ = writeln!(text, "  assign {} = {};\n", tail_enable.name, self.is_forward(true));
        }
        let modes = self.description.modes.iter().filter(|mode| mode.skip == 0);
        let idle = modes.fold(self.description.spare, |pins, mode| pins | mode.when.pins);
        if idle != 0 {
            let pins = vector(self.inputs(idle).map(|input| input.name.into()).collect());
            let _ =
                writeln!(text, "  logic lcdcosim_unused;\n  assign lcdcosim_unused = ^{pins};\n");
        }
        text
    }

    fn inputs(&self, pins: u64) -> impl Iterator<Item = &Input> {
        self.chip.inputs.iter().filter(move |input| input.mask() & pins != 0)
    }

    /// An expression that is true while `pin` is at `level`. A pin that is not there is low.
    fn is_at(&self, pin: u64, level: bool) -> String {
        let not = if level { "" } else { "!" };
        self.inputs(pin).next().map_or(constant(!level), |input| format!("{not}{}", input.name))
    }

    fn is_forward(&self, is_forward: bool) -> String {
        let chain = self.description.chain;
        self.is_at(chain.direction, is_forward != chain.is_forward_when_low)
    }

    fn holds(&self, Condition { pins, high }: Condition) -> String {
        let level = |input: &Input| self.is_at(input.mask(), high & input.mask() != 0);
        joined(self.inputs(pins).map(level), " && ", true)
    }

    /// The modes that skip some groups, each with its place in the list.
    fn skipping(&self) -> impl Iterator<Item = (usize, &Mode)> {
        self.description.modes.iter().enumerate().filter(|(_, mode)| mode.skip > 0)
    }

    /// One bit for each of those, which is high if it fits and no earlier mode does.
    fn modes(&self) -> String {
        let is_chosen = |(place, mode): (usize, &Mode)| {
            let earlier = self.description.modes[..place].iter().map(|earlier| earlier.when);
            let rivals =
                earlier.filter(|it| (it.high ^ mode.when.high) & it.pins & mode.when.pins == 0);
            let rivals = rivals.map(|rival| format!(" && !({})", self.holds(rival)));
            self.holds(mode.when) + &rivals.collect::<String>()
        };
        vector(self.skipping().map(is_chosen).collect())
    }

    /// For each bit of the bus, whether an odd number of its pins invert it.
    fn inversion(&self) -> String {
        let Description { inverts, bits, ports, .. } = self.description;
        let of_port = |port: usize| {
            let pins = inverts.iter().filter(|(_, bus)| bus >> (port * bits) & 1 == 1);
            joined(pins.map(|&(pin, _)| self.is_at(pin, true)), " ^ ", false)
        };
        let ports: Vec<_> = (0..*ports).map(of_port).collect();
        let runs = ports.chunk_by(|a, b| a == b);
        vector(runs.map(|run| format!("{{{}{{{}}}}}", run.len() * bits, run[0])).collect())
    }
}

fn constant(level: bool) -> String {
    format!("1'b{}", u8::from(level))
}

/// `terms` with `operator` between them, or the constant `if_none`.
fn joined(terms: impl Iterator<Item = String>, operator: &str, if_none: bool) -> String {
    terms.reduce(|left, right| left + operator + &right).unwrap_or(constant(if_none))
}

/// `parts` as one vector, the first of them lowest. No parts make one low bit.
fn vector(parts: Vec<String>) -> String {
    let is_single = parts.len() < 2;
    let list = joined(parts.into_iter().rev(), ", ", false);
    if is_single { list } else { format!("{{{list}}}") }
}
