//! The Yosys scripts: from RTL to a netlist, and from that to one with mutants behind a select.

use super::mutant::Mutant;
use super::netlist::Netlist;
use crate::chip::Spec;
use crate::error::Result;
use crate::sim::yosys::{Elaborated, Yosys};
use crate::sim::{Design, Rtl};

const MODULE: &str = "lcdcosim_netlist";
/// The input that is 0 for no mutant, and `n` for the `n`th.
pub(super) const SELECT: &str = "lcdcosim_mutant";
const SELECT_BITS: u32 = 16;

/// `opt -full` removes the logic behind tied-off ports, whose mutants would all be equivalent.
/// The passes after it give every undefined value a level, so that simulator and prover agree.
const PREPARE: &str = "\
    proc
    chformal -remove
    setattr -unset src t:* t:$* %d t:$paramod* %u
    setattr -unset keep_hierarchy
    setattr -mod -unset keep_hierarchy
    flatten
    delete t:$print t:$scopeinfo
    opt -full
    wreduce
    memory -nomap -nordff
    opt -full
    pmuxtree
    chtype -map $shiftx $shift
    setundef -zero -undriven
    opt_clean
    rename -hide t:*
    rename -enumerate -pattern lcdcosim_cell_% t:*";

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

/// Leaves whole the cells that hold state, and those whose result can be undefined.
const TO_GATES: &str = "\
    dffunmap
    techmap t:* t:$*ff* t:$*latch* t:$sr t:$mem* t:$div* t:$mod* t:$pow %u %u %u %u %u %u %d";

/// A design that is ready for mutants.
pub(super) struct Subject<'a> {
    yosys: &'a Yosys,
    chip: &'static Spec,
    rtl: &'a Rtl,
    pub elaborated: Elaborated,
    pub netlist: Netlist,
}

impl<'a> Subject<'a> {
    pub fn read(yosys: &'a Yosys, chip: &'static Spec, rtl: &'a Rtl) -> Result<Self> {
        let passes = format!("{PREPARE}\nrename -top {MODULE}");
        let elaborated = yosys.elaborate(rtl, chip.name, &passes)?;
        let netlist = Netlist::parse(&elaborated.json, MODULE)?;
        Ok(Self { yosys, chip, rtl, elaborated, netlist })
    }

    /// One Verilator build that holds all of `mutants`.
    pub fn build(&self, mutants: &[Mutant]) -> Result<Design> {
        let verilog = self.plant(mutants, UNTANGLE, "write_verilog -noattr")?;
        let verilog = read_select_once(&String::from_utf8_lossy(&verilog)) + BUFFER;
        let rtl = Rtl {
            files: vec![self.yosys.keep("mutants.v", verilog.as_bytes())?],
            top: Some(MODULE.into()),
            port_map: self.rtl.port_map.clone(),
            selector_port: Some(SELECT.into()),
            ..Rtl::default()
        };
        Design::build(self.chip, &rtl)
    }

    /// The same netlist as [`build`](Self::build) simulates, in single gates.
    pub fn gates(&self, mutants: &[Mutant]) -> Result<Netlist> {
        let passes = format!("{TO_GATES}\nsetattr -unset src\nopt_clean -purge");
        Netlist::parse(&self.plant(mutants, &passes, "write_json")?, MODULE)
    }

    fn plant(&self, mutants: &[Mutant], then: &str, writer: &str) -> Result<Vec<u8>> {
        let command = |(mutant, selector): (&Mutant, u32)| {
            let options = mutant.options(&self.netlist);
            format!("mutate -ctrl {SELECT} {SELECT_BITS} {selector} -module {MODULE} {options}\n")
        };
        let commands: String = mutants.iter().zip(1..).map(command).collect();
        self.yosys.transform(&self.elaborated.rtlil, &(commands + then), writer)
    }
}

/// Verilator evaluates all that an input feeds at every step, so the select goes through a variable.
fn read_select_once(verilog: &str) -> String {
    let copy = format!(
        ");\n  reg [{}:0] {SELECT}_q;\n  initial {SELECT}_q = {SELECT};\n",
        SELECT_BITS - 1
    );
    verilog.replace(&format!("{SELECT} == "), &format!("{SELECT}_q == ")).replacen(");\n", &copy, 1)
}
