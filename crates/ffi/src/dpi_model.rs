//! Writes the SystemVerilog module that stands for a described chip, like those in `tb/dpi`.
//!
//! Only checked identifiers become code or comments. All other text of a description is in one
//! escaped string.

use lcdcosim_core::chip::{Family, Spec};
use lcdcosim_core::description::Description;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::signal::{Input, Role};

/// The module's parameters, each with its type and default. `lcdcosim_model` has them too.
const PARAMETERS: [(&str, &str, &str); 5] = [
    ("Position", "int", "0"),
    ("Row", "string", "\"\""),
    ("References", "string", "\"\""),
    ("CheckWidths", "bit", "1'b1"),
    ("CheckSetupHold", "bit", "1'b0"),
];

/// What follows `lcdcosim_` in the names of the modules and the package that every model uses.
const SHARED_UNITS: [&str; 3] = ["model", "glass", "pkg"];

/// The most output pins that `lcdcosim_model` has.
const MOST_OUTPUT_BITS: usize = 31;

/// One pin of the module.
struct Pin {
    /// The direction and type.
    kind: String,
    name: &'static str,
    about: String,
}

/// The module `lcdcosim_NAME`, with the chip's own pins. It holds the description, so needs no file.
pub fn dpi_model(spec: &Spec) -> Result<String> {
    let name = spec.name;
    let chip = match spec.family() {
        Family::Token(chip) | Family::Shift(chip) => chip,
        Family::Tp6410 => {
            let why = "the TP6410 has no description; use its module, tb/dpi/lcdcosim_tp6410.sv";
            return Err(Error::Invalid(why.into()));
        }
    };
    let pins = pins(spec, chip);
    check_names(name, &pins)?;
    let parameters = PARAMETERS.map(|(parameter, kind, default)| {
        format!("    parameter {kind:6} {parameter:14} = {default}")
    });
    let handed_on = PARAMETERS.map(|(parameter, ..)| format!("      .{parameter}({parameter})"));
    let (parameters, handed_on) = (parameters.join(",\n"), handed_on.join(",\n"));
    let (ports, description) = (port_list(&pins), string_literals(&chip.text()));
    let (inputs, input_bits) = packed_inputs(spec, chip);
    let (outputs, output_bits, drivers) = carry(spec, chip);
    let instance =
        if pins.iter().any(|pin| pin.name == "model") { "lcdcosim_chip" } else { "model" };
    Ok(format!(
        "// The golden model of {name}, with the part's own pins, as `lcdcosim chips --dpi` wrote it.
// Read its outputs through lcdcosim_pkg. The parameters are described in lcdcosim_model.

/* verilator lint_off TIMESCALEMOD */
/* verilator lint_save */
/* verilator lint_off DECLFILENAME */
/* verilator lint_off SYMRSVDWORD */
module lcdcosim_{name} #(
{parameters}
) (
{ports});

`ifdef VERILATOR
`elsif LCDCOSIM_NO_TIMEUNIT
`else
  timeunit 1ps / 1ps;
`endif

  localparam string lcdcosim_description = {{
{description}
  }};
{drivers}
  lcdcosim_model #(
      .Chip(lcdcosim_description),
      .Inputs({input_bits}),
      .Outputs({output_bits}),
{handed_on}
  ) {instance} (
      .inputs ({{{inputs}}}),
      .outputs({outputs})
  );

endmodule
/* verilator lint_restore */"
    ))
}

/// The pins of the chip and of its rows as the items of a concatenation, and its width.
fn packed_inputs(spec: &Spec, chip: &Description) -> (String, u32) {
    let (mut items, mut bits) = (Vec::new(), 0);
    for input in spec.inputs.iter().chain(chip.panel.pins) {
        items.extend((input.offset > bits).then(|| format!("{}'b0", input.offset - bits)));
        items.push(if input.role == Role::Power { "1'b1" } else { real_name(chip, input) }.into());
        bits = input.offset + input.width;
    }
    items.reverse();
    (items.join(", "), bits)
}

/// The width of the module's `d_o`, if it has one.
fn data_out_bits(chip: &Description) -> Option<usize> {
    Some(chip.chain.data.count_ones() as usize).filter(|bits| (1..=MOST_OUTPUT_BITS).contains(bits))
}

/// Refuses the few names that a description allows, but that the module has another use for.
fn check_names(chip: &str, pins: &[Pin]) -> Result<()> {
    let is_parameter = |pin: &&Pin| PARAMETERS.iter().any(|(name, ..)| *name == pin.name);
    if SHARED_UNITS.contains(&chip) {
        Err(Error::Invalid(format!(
            "every model uses lcdcosim_{chip}, so a chip's module cannot be called that; change `name`"
        )))
    } else if let Some(Pin { name, .. }) = pins.iter().find(is_parameter) {
        Err(Error::Invalid(format!(
            "the module has a parameter `{name}`; write that pin's name in lower case"
        )))
    } else {
        Ok(())
    }
}

/// A bidirectional pin has no `_i`.
fn real_name(chip: &Description, input: &Input) -> &'static str {
    let is_bidirectional = input.role == Role::Chain && chip.start.pins == 2;
    input.name.strip_suffix("_i").filter(|_| is_bidirectional).unwrap_or(input.name)
}

fn pins(spec: &Spec, chip: &Description) -> Vec<Pin> {
    let inputs = spec.inputs.iter().filter(|input| input.role != Role::Power).map(|input| {
        let kind = match input.role {
            Role::Data => format!("input  logic [{}:0]", input.width - 1),
            Role::Chain if chip.start.pins == 2 => "inout  wire".into(),
            _ => "input  logic".into(),
        };
        Pin { kind, name: real_name(chip, input), about: about(chip, input) }
    });
    let carry = (chip.start.pins == 1 && chip.carry.has_pin).then(|| Pin {
        kind: "output logic".into(),
        name: spec.outputs[0].name,
        about: "the carry, for the next chip's start".into(),
    });
    let rows = chip.panel.pins.iter().map(|pin| Pin {
        kind: "input  logic".into(),
        name: pin.name,
        about: "selects the panel's row".into(),
    });
    let data_out = data_out_bits(chip).map(|bits| Pin {
        kind: format!("output logic [{}:0]", bits - 1),
        name: "d_o",
        about: "for the next chip's data; an unknown bit is 0".into(),
    });
    inputs.chain(rows).chain(carry).chain(data_out).collect()
}

fn about(chip: &Description, input: &Input) -> String {
    let (pin, chain) = (input.mask(), chip.chain);
    let active = if chain.is_active_low { "low" } else { "high" };
    let forward = u8::from(!chain.is_forward_when_low);
    match input.role {
        Role::Data => format!("{} port(s) of {} bit(s), port 0 lowest", chip.ports, chip.bits),
        Role::Clock(_) if chip.clock_rises => "the shift clock".into(),
        Role::Clock(_) => "the shift clock, which acts on its fall".into(),
        Role::Load(_) => "the load".into(),
        Role::Chain if chip.start.pins == 1 => format!("the start, active {active}"),
        Role::Chain => {
            let level = forward ^ u8::from(pin == chain.reverse_input);
            format!("the start, active {active}, while the direction is {level}, else the carry")
        }
        _ if pin == chain.direction => format!("the direction: {forward} fills from channel 1"),
        _ => format!("{} at rest", u8::from(input.rests_high)),
    }
}

fn port_list(pins: &[Pin]) -> String {
    let kind_width = pins.iter().map(|pin| pin.kind.len()).max().unwrap_or(0);
    let name_width = pins.iter().map(|pin| pin.name.len() + 1).max().unwrap_or(0);
    let line = |(index, Pin { kind, name, about }): (usize, &Pin)| {
        let name = format!("{name}{}", if index + 1 < pins.len() { "," } else { "" });
        format!("    {kind:kind_width$} {name:name_width$}  // {about}\n")
    };
    pins.iter().enumerate().map(line).collect()
}

/// What takes the outputs of `lcdcosim_model`, its width, and the lines that declare and use it.
fn carry(spec: &Spec, chip: &Description) -> (String, usize, String) {
    if let Some(bits) = data_out_bits(chip) {
        return ("d_o".into(), bits, String::new());
    } else if !chip.carry.has_pin {
        return ("lcdcosim_unused".into(), 1, "\n  logic lcdcosim_unused;\n".into());
    } else if chip.start.pins == 1 {
        return (spec.outputs[0].name.into(), 1, String::new());
    }
    let pins = spec.inputs.iter().filter(|input| input.role == Role::Chain);
    let drivers = pins.map(|input| real_name(chip, input)).map(|pin| {
        format!("\n  logic {pin}_o, {pin}_oe;\n  assign {pin} = {pin}_oe ? {pin}_o : 1'bz;\n")
    });
    let ports = Vec::from_iter(spec.outputs[..4].iter().rev().map(|port| port.name));
    (format!("{{{}}}", ports.join(", ")), ports.len(), drivers.collect())
}

/// `text` as the items of a concatenation, a line each, in ASCII that no preprocessor acts on.
fn string_literals(text: &str) -> String {
    /// Tools limit the length of a line and of a literal.
    const LONGEST: usize = 80;
    let escape = |&byte: &u8| match byte {
        b'\n' => "\\n".into(),
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' if byte != b'`' => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    };
    let pieces = text.split_inclusive('\n').flat_map(|line| line.as_bytes().chunks(LONGEST));
    let literals = pieces.map(|piece| String::from_iter(piece.iter().map(escape)));
    Vec::from_iter(literals.map(|literal| format!("      \"{literal}\""))).join(",\n")
}
