//! From a user's sources to a [`Machine`] that has the chip's port table.

use std::path::Path;

use super::machine::Machine;
use super::rtlil::{self, Adapting, Refusal};
use super::yosys::{NETLIST, Yosys, parameter_options, plain};
use crate::chip::Spec;
use crate::disk::{read, write};
use crate::error::{Error, Result};
use crate::sim::Rtl;
use crate::sim::adapter::{NetlistPort, Stepping};
use crate::sim::transcript::{SourceView, Staged, TRANSCRIPT, Transcript};

/// A design as one tool would read it.
pub struct Modelled {
    pub view: SourceView,
    /// The error says what cannot be modelled.
    pub machine: Result<Machine, String>,
    /// The files that the design would read if they were there.
    pub absent_files: Vec<String>,
}

/// What Yosys is to make a machine of: the file [`TRANSCRIPT`] in `folder`.
struct Errand<'a> {
    folder: &'a Path,
    /// The options of `hierarchy`.
    hierarchy: String,
    adapting: Option<Adapting<'a>>,
    wanted: &'a [&'a str],
}

impl Yosys {
    /// The design as the simulator reads it, and then as synthesis does if that is another machine.
    ///
    /// A machine's outputs are those of `wanted` that it has: ports of the chip, or inner signals.
    pub fn models(&self, chip: &'static Spec, rtl: &Rtl, wanted: &[&str]) -> Result<Vec<Modelled>> {
        let scratch = self.cache.scratch()?;
        let staged = Staged::new(scratch.path(), chip, rtl)?;
        let [simulated, synthesized] =
            [staged.transcript(SourceView::Simulator)?, staged.transcript(SourceView::Synthesis)?];
        let mut transcripts = vec![(SourceView::Simulator, &simulated)];
        transcripts
            .extend((synthesized != simulated).then_some((SourceView::Synthesis, &synthesized)));
        let mut models = Vec::new();
        for (view, transcript) in transcripts {
            let machine = match transcript {
                Ok(transcript) => self.model(scratch.path(), &staged, transcript, wanted)?,
                Err(reason) => Err(reason.clone()),
            };
            let absent_files = transcript.iter().flat_map(|it| it.absent_files.clone()).collect();
            models.push(Modelled { view, machine, absent_files });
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
        let errand = Errand {
            folder: scratch.path(),
            hierarchy: "-auto-top".into(),
            adapting: None,
            wanted,
        };
        Ok(self.machine(&errand)?.map(|machine| Machine { stepping, ..machine }))
    }

    fn model(
        &self,
        folder: &Path,
        staged: &Staged,
        transcript: &Transcript,
        wanted: &[&str],
    ) -> Result<Result<Machine, String>> {
        write(&folder.join(TRANSCRIPT), transcript.text.as_bytes())?;
        let binding = &staged.binding;
        let adapter =
            |ports: &_| self.adapter(folder, staged, ports).map_err(|error| error.to_string());
        let adapting = Some(Adapting { pads: binding.netlist_pads(), adapter: &adapter });
        let hierarchy = plain(binding.netlist_top().0)
            .and_then(|top| Ok(format!("-top {top}{}", parameter_options(staged)?)));
        let machine = match hierarchy {
            Ok(hierarchy) => self.machine(&Errand { folder, hierarchy, adapting, wanted })?,
            Err(error) => Err(error.to_string()),
        };
        crate::interrupt::check()?;
        let machine = machine.map(|machine| Machine { stepping: binding.stepping, ..machine });
        Ok(machine.map_err(|reason| transcript.restore(&reason)))
    }

    /// The adapter round a design with `ports`, in Yosys's language.
    fn adapter(
        &self,
        folder: &Path,
        staged: &Staged,
        ports: &std::collections::BTreeMap<String, NetlistPort>,
    ) -> Result<String> {
        write(
            &folder.join("adapter.sv"),
            staged.binding.netlist_verilog(NETLIST, ports, None)?.as_bytes(),
        )?;
        let finished = self.run(folder, "read_verilog -sv adapter.sv\nwrite_rtlil adapter.il\n")?;
        if !finished.succeeded {
            return Err(Error::Tool(format!(
                "Yosys cannot read the adapter: {}",
                finished.output.trim_end()
            )));
        }
        read_text(&folder.join("adapter.il"))
    }

    /// Tries with memories whole and then split, and as SystemVerilog and then as plain Verilog.
    fn machine(&self, errand: &Errand) -> Result<Result<Machine, String>> {
        let Errand { folder, hierarchy, adapting, wanted } = errand;
        let mut complaint = None;
        for (language, keeps_memories) in [("-sv", true), ("-sv", false), ("", true), ("", false)] {
            let whole = if keeps_memories { "-nomem2reg -dump_ast1 -no_dump_ptr" } else { "" };
            let script = format!(
                "tee -q -o tree.txt read_verilog {language} -nosynthesis -noblackbox -defer {whole} {TRANSCRIPT}\n\
                 hierarchy -check {hierarchy}\ntribuf\nwrite_rtlil design.il\n"
            );
            let finished = self.run(folder, &script)?;
            let said = |words: &str| finished.output.lines().find(|line| line.contains(words));
            if !finished.succeeded {
                let error =
                    said("ERROR").unwrap_or("it stopped without a word").replace("ERROR: ", "");
                if !keeps_memories {
                    complaint =
                        complaint.or(Some(format!("Yosys cannot read the design: {error}")));
                }
                continue;
            }
            // Yosys takes a path into another module for a new wire of one bit.
            let mut guesses =
                finished.output.lines().filter(|line| line.contains("is implicitly declared"));
            if let Some(line) = guesses.find(|line| {
                line.split('`').nth(1).is_some_and(|rest| rest.trim_end_matches('.').contains('.'))
            }) {
                return Ok(Err(format!(
                    "Yosys cannot follow a path: {}",
                    line.replace("Warning: ", "")
                )));
            }
            let tree = keeps_memories.then(|| read_text(&folder.join("tree.txt"))).transpose()?;
            match rtlil::machine(
                &read_text(&folder.join("design.il"))?,
                tree.as_deref(),
                adapting.as_ref(),
                wanted,
            ) {
                Ok(machine) => return Ok(Ok(machine)),
                Err(Refusal::Unmodelled(reason)) => return Ok(Err(reason)),
                Err(Refusal::SplitMemories) => {}
            }
        }
        Ok(Err(complaint.unwrap_or_default()))
    }
}

fn read_text(path: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&read(path)?).into_owned())
}
