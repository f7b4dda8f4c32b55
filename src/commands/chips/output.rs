//! The list of chips, each one's ports and rules, and an empty module for it.

use crate::regress::Described;
use crate::report::table;
use lcdcosim_core::checker::{all_rules, panel_pins};
use lcdcosim_core::chip::{CHIPS, Spec, families};
use lcdcosim_core::signal::{Edge, Input, Lane, Output, Role};

pub fn list() -> String {
    let row = |chip: &Spec| [chip.name.into(), chip.channels.to_string(), chip.summary.into()];
    let chips = table(["chip", "outputs", "part"], CHIPS.iter().copied().map(row));
    format!("{chips}\n\n{}", table(["family", "outputs", "panel"], families().map(row)))
}

pub fn ports_and_rules(chip: &'static Spec) -> String {
    let inputs = chip
        .inputs
        .iter()
        .map(|input| [input.name.into(), "input".into(), input.width.to_string()]);
    let outputs = chip.outputs.iter().map(|output| {
        let direction = if output.optional { "output, optional" } else { "output" };
        [output.name.into(), direction.into(), output.width().to_string()]
    });
    let own = chip.description().map_or(0, |chip| chip.panel.pins.len());
    let of_panel =
        panel_pins(chip).take(own).map(|pin| [pin.name.into(), "of the panel".into(), "1".into()]);
    let rules =
        all_rules(chip).map(|rule| [rule.name.into(), rule.severity.to_string(), rule.limit()]);
    format!(
        "{}: {}{}\n\n{}\n\n{}",
        chip.name,
        chip.summary,
        Described::lines(&Described::of(chip)),
        table(["port", "direction", "bits"], inputs.chain(outputs).chain(of_panel)),
        table(["rule", "severity", "asks for"], rules)
    )
}

/// A Verilog module with the chip's ports and no logic. The user called the chip `target`.
pub fn skeleton(chip: &Spec, target: &str) -> String {
    let declaration = |direction: &str, name: &str, width: usize| {
        let range = if width > 1 { format!("[{}:0]", width - 1) } else { String::new() };
        format!("{direction:6} wire {range:>8} {name}")
    };
    let inputs = chip.inputs.iter().map(|input| {
        ("   ", declaration("input", input.name, input.width as usize), input_meaning(chip, input))
    });
    let outputs = |optional: bool| {
        chip.outputs.iter().filter(move |output| output.optional == optional).map(move |output| {
            let lead = if optional { "// " } else { "   " };
            (lead, declaration("output", output.name, output.width()), output_meaning(chip, output))
        })
    };
    let ports: Vec<_> = inputs.chain(outputs(true)).chain(outputs(false)).collect();
    let line = |(number, (lead, declaration, meaning)): (usize, &(&str, String, String))| {
        let declaration = format!("{declaration}{}", if number < ports.len() { "," } else { "" });
        let comment = if meaning.is_empty() { "" } else { "// " };
        format!(" {lead}{declaration:34} {comment}{meaning}").trim_end().to_owned() + "\n"
    };
    let (name, summary) = (chip.module_name(), chip.summary);
    let target = if chip.is_bundled() { name } else { target }.escape_debug();
    format!(
        "// {summary}.\n\
         // Verify it with `lcdcosim verify {target} --rtl {name}.v`.\n\
         //\n\
         // The ports in comments are optional, and shorten a failing case. One inout may stand for a\n\
         // pin's _i, _o and _oe. Remove the lint_off lines once the module has its logic.\n\n\
         // verilator lint_off UNDRIVEN\n// verilator lint_off UNUSEDSIGNAL\n\
         module {name} (\n{});\n\nendmodule",
        (1..).zip(&ports).map(line).collect::<String>()
    )
}

fn input_meaning(chip: &Spec, input: &Input) -> String {
    let (pin, chain) = (input.datasheet_name, chip.chain);
    let strap = (chain.forward_input == input.mask()) != chain.is_forward_when_low;
    match input.role {
        Role::Data => format!("{}, the first lowest", chip.data_ports.join(", ")),
        Role::Power => "the power-on reset: active low, and asynchronous".into(),
        Role::Clock(Edge::Falling) => format!("{pin}, the shift clock, on its falling edge"),
        Role::Clock(_) => format!("{pin}, the shift clock, on its rising edge"),
        Role::Load(_) => format!("{pin}, the load"),
        Role::Chain if chain.forward_input == chain.reverse_input => format!("{pin}, the start"),
        Role::Chain => {
            format!("{pin}, which is the input while the direction is {}", u8::from(strap))
        }
        _ if input.mask() == chip.chain.direction => format!("{pin}, the direction"),
        _ => pin.into(),
    }
}

fn output_meaning(chip: &Spec, output: &Output) -> String {
    let lowest = chip.lane_name(output, 0).unwrap_or_default();
    match (output.lane, output.lane_bits) {
        _ if output.name.ends_with("_oe") => "1 while the chip drives the pin".into(),
        (Lane::Pin, _) => String::new(),
        (_, 1) => format!("bit 0 is {lowest}"),
        (_, bits) => format!("bits {} to 0 are {lowest}", bits - 1),
    }
}
