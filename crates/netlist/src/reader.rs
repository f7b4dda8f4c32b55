//! From a user's sources to a [`Machine`] that has the chip's port table.

use std::collections::BTreeMap;
use std::path::Path;

use super::conditions::Conditions;
use super::elaborate::NETLIST;
use super::machine::Machine;
use super::rtlil::{self, Adapting, HOLDER, Reading, Refusal, Request};
use super::slang::SlangReading;
use super::yosys::{HOW_TO_GET_SLANG, Reader, Yosys, read_text};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::disk::write;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_sim::Rtl;
use lcdcosim_sim::adapter::{NetlistPort, Stepping};
use lcdcosim_sim::misreadings::Purpose;
use lcdcosim_sim::transcript::{SourceView, Staged, TRANSCRIPT, Transcript};

/// A design as one tool would read it.
pub struct Modelled {
    pub view: SourceView,
    /// The error says what cannot be modelled.
    pub machine: Result<Machine, String>,
    pub conditions: Option<Conditions>,
    /// What the machine takes for granted of the sources and of their spare inputs, in sentences.
    pub premises: Vec<String>,
}

/// One view of a design, staged in `folder`.
struct Source<'a> {
    folder: &'a Path,
    staged: &'a Staged<'a>,
    view: SourceView,
    transcript: &'a Transcript,
}

impl Yosys {
    /// The design as the simulator reads it, and then as synthesis does if that is another machine.
    ///
    /// A machine's outputs are those of `wanted` that it has: ports of the chip, or inner signals.
    pub fn models(&self, chip: &'static Spec, rtl: &Rtl, wanted: &[&str]) -> Result<Vec<Modelled>> {
        let scratch = self.cache.scratch()?;
        let folder = scratch.path();
        let staged = &Staged::new(folder, chip, rtl)?;
        let [simulated, synthesized] =
            [staged.transcript(SourceView::Simulator)?, staged.transcript(SourceView::Synthesis)?];
        let mut transcripts = vec![(SourceView::Simulator, &simulated)];
        transcripts
            .extend((synthesized != simulated).then_some((SourceView::Synthesis, &synthesized)));
        let mut models = Vec::new();
        for (view, transcript) in transcripts {
            let reading = match transcript {
                Ok(transcript) => {
                    self.model(&Source { folder, staged, view, transcript }, wanted)?
                }
                Err(reason) => Err(reason.clone()),
            };
            let of_text = transcript.iter().flat_map(|it| it.premises.clone());
            let premises = of_text.chain(staged.binding.tied_inputs()).collect();
            let (machine, conditions) = match reading {
                Ok((machine, conditions)) => (Ok(machine), conditions),
                Err(reason) => (Err(reason), None),
            };
            models.push(Modelled { view, machine, conditions, premises });
        }
        models.dedup_by(|a, b| a.machine == b.machine);
        Ok(models)
    }

    /// The machine of a netlist that Yosys wrote, which has its adapter already.
    pub fn model_netlist(
        &self,
        verilog: &[u8],
        stepping: Stepping,
        wanted: &[&str],
    ) -> Result<Result<Machine, String>> {
        let scratch = self.cache.scratch()?;
        write(&scratch.path().join(TRANSCRIPT), verilog)?;
        let request = Request { adapting: None, wanted };
        let machine = self.parse_machine(scratch.path(), "-auto-top", &request)?;
        Ok(machine.map(|(machine, _)| Machine { stepping, ..machine }))
    }

    fn model(&self, source: &Source, wanted: &[&str]) -> Result<Result<Reading, String>> {
        let front_end = self.front_end(Purpose::Proof);
        let (misread, text) =
            source.staged.misreadings(source.view, Some(source.transcript), front_end)?;
        match misread.refusal() {
            Some(why) if misread.suits_slang => {
                return Ok(Err(format!("{why}; or {HOW_TO_GET_SLANG}")));
            }
            Some(why) => return Ok(Err(why)),
            None => {}
        }
        let binding = &source.staged.binding;
        let adapter = |ports: &_| self.adapter(source, ports).map_err(|error| error.to_string());
        let adapting = Some(Adapting { pads: binding.netlist_pads(), adapter: &adapter });
        let request = Request { adapting, wanted };
        let machine = match self.reader {
            Reader::Slang => self.model_by_slang(source, &request)?,
            Reader::Yosys => self.model_by_own_parser(source, text, &request)?,
        };
        lcdcosim_core::interrupt::check()?;
        let restore = |text: &String| source.transcript.restore(text);
        let stepped = |machine| Machine { stepping: binding.stepping, ..machine };
        let located = |Conditions { machine, places }| {
            // A cell that stands for several lines has them all, with `|` between.
            let first =
                |place: &String| restore(place).split('|').next().unwrap_or_default().into();
            Conditions { machine: stepped(machine), places: places.iter().map(first).collect() }
        };
        let machine =
            machine.map(|(machine, conditions)| (stepped(machine), conditions.map(located)));
        Ok(machine.map_err(|reason| restore(&reason)))
    }

    fn model_by_slang(
        &self,
        source: &Source,
        request: &Request,
    ) -> Result<Result<Reading, String>> {
        let &Source { folder, staged, view, transcript } = source;
        let reading = SlangReading {
            folder,
            staged,
            view,
            text: &transcript.with_hidden_edge_lists(),
            // An array stays a vector, whose blocking writes slang puts in order itself.
            options: "--no-proc --no-implicit-memories",
            passes: &format!("tribuf\n{} design.il\n", self.rtlil_writer()),
        };
        if let Err(complaint) = self.read_slang(&reading)? {
            return Ok(Err(complaint));
        }
        Ok(rtlil::machine(&read_text(&folder.join("design.il"))?, None, request).map_err(
            |refusal| match refusal {
                Refusal::Unmodelled(reason) => reason,
                Refusal::SplitMemories => "a memory is not modelled".into(),
            },
        ))
    }

    fn model_by_own_parser(
        &self,
        &Source { folder, staged, .. }: &Source,
        text: String,
        request: &Request,
    ) -> Result<Result<Reading, String>> {
        // An instance sets the parameters, since `-chparam` takes no string and drops a sign.
        let holder = format!("module {HOLDER};\n{}endmodule\n", staged.binding.netlist_instance());
        write(&folder.join(TRANSCRIPT), text + &holder)?;
        let machine = self.parse_machine(folder, &format!("-top {HOLDER}"), request)?;
        Ok(machine.map_err(|reason| match reason.starts_with("Yosys cannot") {
            true => format!("{reason}; to read more, {HOW_TO_GET_SLANG}"),
            false => reason,
        }))
    }

    /// The adapter round a design with `ports`, in Yosys's language.
    fn adapter(&self, source: &Source, ports: &BTreeMap<String, NetlistPort>) -> Result<String> {
        let (folder, binding) = (source.folder, &source.staged.binding);
        write(&folder.join("adapter.sv"), binding.netlist_verilog(NETLIST, ports, None)?)?;
        let script = format!("read_verilog -sv adapter.sv\n{} adapter.il\n", self.rtlil_writer());
        let finished = self.run(folder, &script)?;
        if !finished.succeeded {
            let output = finished.output.trim_end();
            return Err(Error::Tool(format!("Yosys cannot read the adapter: {output}")));
        }
        read_text(&folder.join("adapter.il"))
    }
}
