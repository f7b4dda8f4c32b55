//! The self-checking bench in plain VHDL. It reads the same vectors as the Verilog one.

use std::fmt::Write;

use super::entity::{Entity, string};
use crate::adapter::Binding;
use crate::testbench::{MARK, Supply, fill, module_name};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Lane, Output};

const TEMPLATE: &str = include_str!("../../bridge/bench.vhd.in");
/// The entity of a live bench. The user's sources may well hold a `CHIP_tb` of their own.
pub(super) const LIVE_BENCH: &str = "lcdcosim_bench";

pub(crate) fn text(binding: &Binding, entity: &Entity, supply: Supply) -> String {
    let (chip, adapter, mut parts) = (binding.chip, binding.vhdl(entity), BenchParts::default());
    for (index, output) in chip.outputs.iter().enumerate() {
        if binding.has_output(index) {
            parts.add_output(chip, index, output);
        }
    }
    if binding.has_volts() {
        parts.add_volts(chip);
    }
    let (name, path) = match supply {
        Supply::File(path) => (module_name(chip), path),
        Supply::Live => (LIVE_BENCH.into(), "/dev/stdin"),
    };
    let fields = [
        ("CHIP", chip.module_name()),
        ("BENCH", &name),
        ("MARK", MARK),
        ("LIVE", &matches!(supply, Supply::Live).to_string()),
        ("SIGNATURE", &format!("{:016x}", binding.signature())),
        ("SYSTEM_PERIODS", &binding.stepping.system_periods.to_string()),
        ("REST", &format!("{:016x}", chip.rest().0)),
        ("CHANNEL", &channel_names(chip)),
        ("NETS", &adapter.nets),
        ("INSTANCE", &adapter.instance),
        ("SENSE", &adapter.sense),
        ("VARIABLES", &parts.variables),
        ("COMPARISONS", &parts.comparisons),
        ("EXPECTATIONS", &parts.expectations),
        ("SHOW", &parts.show),
        ("PATH", &string(path)),
    ];
    fill(TEMPLATE, &fields)
}

/// The pieces of a bench that depend on the outputs that it compares.
#[derive(Default)]
struct BenchParts {
    variables: String,
    comparisons: String,
    expectations: String,
    show: String,
}

impl BenchParts {
    /// The comparison goes bit by bit, so it waits for a change on either side.
    fn add_output(&mut self, chip: &Spec, index: usize, output: &Output) {
        let (name, width, bits) = (output.name, output.width(), output.lane_bits);
        let _ = writeln!(
            self.variables,
            "    variable {name}_rtl, {name}_compared : std_logic_vector({} downto 0);
    variable {name}_model : std_logic_vector({} downto 0) := (others => '-');
    variable {name}_is_new : boolean := true;",
            width - 1,
            width.next_multiple_of(64) - 1
        );
        let _ = writeln!(
            self.expectations,
            "            when {index} => take_word({name}_model, {name}_is_new);"
        );
        let place = match output.lane {
            Lane::Channel => " at \" & channel(lane) & \"".into(),
            Lane::Group => " at bit \" & integer'image(lane) & \"".into(),
            Lane::Port => " at port \" & integer'image(lane) & \"".into(),
            Lane::RowOfChannels => {
                format!(
                    " at \" & channel(lane) & \" row \" & integer'image(lane / {}) & \"",
                    chip.channels
                )
            }
            _ => String::new(),
        };
        let lane = format!("({bits} * lane + {} downto {bits} * lane)", bits - 1);
        let _ = writeln!(
            self.comparisons,
            "      if not differs and ({name}_is_new or {name}_rtl /= {name}_compared) then
        lane := first_difference({name}_rtl, {name}_model);
        {name}_compared := {name}_rtl;
        {name}_is_new := lane >= 0;
        if lane >= 0 then
          lane := lane / {bits};
          complain(\"{name} differs{place}: expected \" & image({name}_model{lane})
                   & \", actual \" & image({name}_rtl{lane}));
        end if;
      end if;"
        );
        let _ = writeln!(self.show, "      say(\"{MARK}port {index} \" & image({name}_rtl));");
    }

    fn add_volts(&mut self, chip: &Spec) {
        let (index, last) = (chip.outputs.len(), chip.channels - 1);
        let _ = writeln!(
            self.variables,
            "    variable volts_rtl, volts_model : reals(0 to {last}) := (others => 0.0);
    variable volts_known : bit_vector(0 to {last});
    variable volts_bits : std_logic_vector(64 * {last} + 63 downto 0);
    variable tolerance : real;"
        );
        let _ = writeln!(
            self.expectations,
            "            when {index} =>
              volts_model(number(first(15 downto 0))) := from_double(second);
              volts_known(number(first(15 downto 0))) := to_bit(third(0));"
        );
        let _ = writeln!(
            self.comparisons,
            "      tolerance := from_double(third);
      for nth in volts_rtl'range loop
        if not differs and volts_known(nth) = '1'
          and not (volts_rtl(nth) <= volts_model(nth) + tolerance and volts_rtl(nth) >= volts_model(nth) - tolerance)
        then
          complain(\"volts differs at \" & channel(nth) & \": expected \" & real'image(volts_model(nth))
                   & \" V, actual \" & real'image(volts_rtl(nth)) & \" V\");
        end if;
      end loop;"
        );
        let _ = writeln!(
            self.show,
            "      for nth in volts_rtl'range loop
        volts_bits(64 * nth + 63 downto 64 * nth) := to_double(volts_rtl(nth));
      end loop;
      say(\"{MARK}port {index} \" & image(volts_bits));"
        );
    }
}

/// The body of the function that names the channel of `lane`.
fn channel_names(chip: &Spec) -> String {
    let (count, channels) = (chip.details().channel_prefixes.len(), chip.channels);
    let statement = |(nth, prefix): (usize, &&str)| {
        let name =
            format!("return \"{prefix}\" & integer'image(lane mod {channels} / {count} + 1);");
        match nth {
            0 => format!("    {name}\n"),
            _ => format!("    if lane mod {count} = {nth} then {name} end if;\n"),
        }
    };
    chip.details().channel_prefixes.iter().enumerate().rev().map(statement).collect()
}
