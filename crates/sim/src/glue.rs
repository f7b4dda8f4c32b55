//! The C++ between a device and the adapter's ports. A user's names stand in it only after a prefix.

use std::fmt::Write;

use super::adapter::{Binding, REFERENCES, SELECTOR, SYSTEM_CLOCK, VOLTS, verilator_port};
use lcdcosim_core::signal::Role;

/// The text of ports.h.
pub(super) fn header(binding: &Binding, skips_eval: bool, is_traced: bool) -> String {
    let (chip, stepping) = (binding.chip, binding.stepping);
    let mut text = format!(
        "#define LCDCOSIM_SKIPS_EVAL {skips_eval}\n\
         #define LCDCOSIM_IS_TRACED {is_traced}\n\
         constexpr std::uint64_t kPower = {:#x}, kKeptAtFall = {:#x}, kKeptAtRise = {:#x};\n\
         constexpr int kSystemPeriods = {};\n",
        chip.mask(Role::Power),
        stepping.power_on.kept_pins(chip, false),
        stepping.power_on.kept_pins(chip, true),
        stepping.system_periods
    );
    for (name, power) in [("kBeforePowerFalls", false), ("kBeforePowerRises", true)] {
        let steps = stepping.power_on.steps_before(chip, power);
        let list: String = steps.iter().map(|levels| format!("{:#x}, ", levels.0)).collect();
        let _ = writeln!(
            text,
            "constexpr std::array<std::uint64_t, {}> {name} = {{{list}}};",
            steps.len()
        );
    }
    let mut function = |signature: &str, body: String| {
        let _ = writeln!(text, "static inline {signature} {{\n{body}}}");
    };
    let if_there = |port: &str, statement: String| {
        if binding.has_terminal(port) { format!("  {statement};\n") } else { String::new() }
    };

    let drives = chip.inputs.iter().map(|input| {
        format!(
            "  store(top.{}, levels >> {} & {:#x});\n",
            verilator_port(input.name, input.width as usize),
            input.offset,
            input.mask() >> input.offset
        )
    });
    function("void drive_inputs(Vdut___024root& top, std::uint64_t levels)", drives.collect());
    function(
        "void drive_clock(Vdut& top, bool level)",
        if_there(SYSTEM_CLOCK, format!("top.{SYSTEM_CLOCK} = level")),
    );
    function(
        "void drive_selector(Vdut& top, std::uint32_t value)",
        if_there(SELECTOR, format!("top.{SELECTOR} = value")),
    );
    function(
        "void drive_reference(Vdut& top, std::size_t index, double volts)",
        if_there(
            REFERENCES,
            format!(
                "if (index < {}) std::memcpy(&top.{REFERENCES}[2 * index], &volts, sizeof volts)",
                binding.references.len()
            ),
        ),
    );
    let outputs = chip.outputs.iter().map(|output| output.name).chain([VOLTS]).enumerate();
    let addresses = outputs.filter_map(|(index, name)| {
        let port = verilator_port(name, binding.terminal_width(name)?);
        Some(format!("  if (index == {index}) return &top.{port};\n"))
    });
    function(
        "const void* output_address(const Vdut& top, std::size_t index)",
        addresses.collect::<String>() + "  return nullptr;\n",
    );
    text
}
