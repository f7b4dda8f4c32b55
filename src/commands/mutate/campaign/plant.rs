//! The Yosys scripts: from RTL to a netlist, and from that to one with mutants behind a select.

use super::describe::Describer;
use super::mutant::Mutant;
use lcdcosim_circuit::words;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;
use lcdcosim_core::signal::Role;
use lcdcosim_netlist::cells::{Netlist, nets};
use lcdcosim_netlist::elaborate::{Elaborated, NETLIST, PREPARE};
use lcdcosim_netlist::machine::{Machine, PinWords};
use lcdcosim_netlist::yosys::Yosys;
use lcdcosim_prove::port_names;
use lcdcosim_sim::{Design, Rtl};

/// The module that is simulated, to which the build gives an adapter like any other.
const MUTANTS: &str = "lcdcosim_mutants";
/// The input that is 0 for no mutant, and `n` for the `n`th.
const SELECT: &str = "lcdcosim_mutant";
const SELECT_BITS: u32 = 16;

/// Verilator 5.006 can get a vector wrong when some of its bits feed others. So every wire is split
/// by driver, and outputs, which cannot be split, go behind a buffer.
const UNTANGLE: &str = "\
    iopadmap -outpad lcdcosim_buffer i:o -widthparam WIDTH
    rename -hide w:*
    opt_clean
    splitnets -driver";
const BUFFER: &str = "
module lcdcosim_buffer #(parameter WIDTH = 1) (input [WIDTH-1:0] i, output [WIDTH-1:0] o);
  assign o = i;
endmodule
";

/// A design that is ready for mutants.
pub(super) struct Subject<'a> {
    pub yosys: &'a Yosys,
    chip: &'static Spec,
    pub elaborated: Elaborated,
    pub netlist: Netlist,
}

impl<'a> Subject<'a> {
    /// The inner error says why the design cannot be read.
    pub fn read(yosys: &'a Yosys, chip: &'static Spec, rtl: &Rtl) -> Result<Result<Self, String>> {
        let elaborated = match yosys.elaborate(chip, rtl, PREPARE)? {
            Ok(elaborated) => elaborated,
            Err(complaint) => return Ok(Err(complaint)),
        };
        let netlist = Netlist::parse(&elaborated.json, NETLIST)?;
        Ok(Ok(Self { yosys, chip, elaborated, netlist }))
    }

    pub fn describer(&self) -> Describer<'_> {
        Describer::new(&self.netlist, |file, line| self.elaborated.origin(file, line))
    }

    /// The nets that the data bus drives.
    pub fn data_nets(&self) -> Vec<usize> {
        let bit = |(port, bit): (&str, usize)| self.netlist.ports.get(port)?.bits.get(bit).copied();
        nets(self.elaborated.binding.netlist_inputs(Role::Data).into_iter().filter_map(bit))
            .collect()
    }

    /// One Verilator build that holds all of `mutants`.
    pub fn build(&self, mutants: &[Mutant]) -> Result<Design> {
        let passes = format!("{UNTANGLE}\nrename -top {MUTANTS}");
        let verilog = self.plant(mutants, &passes, "write_verilog -noattr")?;
        let verilog = read_select_once(&String::from_utf8_lossy(&verilog)) + BUFFER;
        let mut rtl = Rtl::default();
        rtl.files.push(self.yosys.keep("mutants.v", verilog.as_bytes())?);
        rtl.top = Some(MUTANTS.into());
        rtl.port_map = self.elaborated.binding.stepping_map();
        rtl.selector_port = Some(SELECT.into());
        Design::build(self.chip, &rtl)
    }

    /// The same netlist as [`build`](Self::build) simulates, unless it cannot be modelled.
    pub fn machine(&self, mutants: &[Mutant]) -> Result<Option<Machine>> {
        let verilog = self.plant(mutants, "", "write_verilog -noattr")?;
        let stepping = self.elaborated.binding.stepping;
        let mut machine =
            self.yosys.model_netlist(&verilog, stepping, &port_names(self.chip))?.ok();
        machine.iter_mut().for_each(Machine::hold_undefined);
        Ok(machine)
    }

    fn plant(&self, mutants: &[Mutant], then: &str, writer: &str) -> Result<Vec<u8>> {
        let command = |(mutant, selector): (&Mutant, u32)| {
            let options = mutant.options(&self.netlist);
            format!("mutate -ctrl {SELECT} {SELECT_BITS} {selector} -module {NETLIST} {options}\n")
        };
        let commands: String = mutants.iter().zip(1..).map(command).collect();
        let adapting = self.elaborated.adapting_passes(Some((SELECT, SELECT_BITS as usize)))?;
        self.yosys.transform(&self.elaborated.rtlil, &(commands + &adapting + then), writer)
    }
}

/// The tie that chooses a mutant, or none with 0.
pub(super) fn selecting(selector: u32) -> PinWords {
    PinWords::from([(SELECT.into(), words::constant(selector.into(), SELECT_BITS as usize))])
}

/// Verilator evaluates all that an input feeds at every step, so the select goes through a variable.
fn read_select_once(verilog: &str) -> String {
    let copy = format!(
        ");\n  reg [{}:0] {SELECT}_q;\n  initial {SELECT}_q = {SELECT};\n",
        SELECT_BITS - 1
    );
    verilog.replace(&format!("{SELECT} == "), &format!("{SELECT}_q == ")).replacen(");\n", &copy, 1)
}
