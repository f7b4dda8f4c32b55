//! Lowers a design that Icarus cannot read to plain Verilog, in which x and z still mean what they did.
//!
//! slang reads the design. Yosys's own `write_verilog` would then need passes that take x for a free
//! choice and join the drivers of a net, and its latches race. So the Verilog is written here, from JSON.

mod cells;
mod json;
mod wiring;

use super::slang::SlangReading;
use super::yosys::{HOW_TO_GET_SLANG, Reader, Yosys};
use lcdcosim_core::disk::read;
use lcdcosim_core::error::Result;
use lcdcosim_sim::misreadings::Purpose;
use lcdcosim_sim::transcript::{SourceView, Staged, Transcript};

/// None of these passes gives an x a level. With `-ifx` a condition of x takes the `else`, as in a
/// simulator. `opt_reduce` lets the bits of a latch share their enable.
const PASSES: &str = "proc -ifx -norom -noopt\nflatten\nopt_reduce -fine\n\
    setattr -unset src -unset hdlname\nwrite_json design.json\n";

/// A [`Lowerer`](lcdcosim_sim::Lowerer). The inner error says why the design cannot be lowered.
pub fn lower(staged: &Staged, transcript: &Transcript) -> Result<Result<String, String>> {
    let yosys = Yosys::find().ok().filter(|yosys| yosys.reader == Reader::Slang);
    let Some(yosys) = yosys else { return Ok(Err(HOW_TO_GET_SLANG.into())) };
    let (folder, view) = (staged.folder(), SourceView::Simulator);
    let front_end = yosys.front_end(Purpose::Proof);
    if let Some(why) = staged.misreadings(view, Some(transcript), front_end)?.0.refusal() {
        return Ok(Err(why));
    }
    // An array stays a vector, whose blocking writes slang puts in order itself.
    let options = "--no-proc --no-implicit-memories --ignore-assertions";
    let (text, passes) = (&transcript.text, PASSES);
    if let Err(why) =
        yosys.read_slang(&SlangReading { folder, staged, view, text, options, passes })?
    {
        return Ok(Err(transcript.restore(&why)));
    }
    let module = json::Module::parse(&read(&folder.join("design.json"))?);
    Ok(module.and_then(|module| wiring::verilog(&module, &staged.binding.lowered_ports())))
}
