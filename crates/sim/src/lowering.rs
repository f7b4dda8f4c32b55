//! The forms in which Icarus gets a design that it cannot read as written.

use std::path::Path;

use super::adapter::Binding;
use super::cache::content_key;
use super::editor::Editor;
use super::icarus::{Icarus, Program};
use super::misreadings::FrontEnd;
use super::staging::Staging;
use super::tokens::tokens;
use super::transcript::{SourceView, Staged, Transcript};
use super::{Rtl, testbench};
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};

/// Makes the module [`LOWERED`](crate::adapter::LOWERED) of a design. The inner error says why it cannot.
///
/// That takes Yosys, which this crate knows nothing of.
pub type Lowerer = fn(&Staged, &Transcript) -> Result<Result<String, String>>;

/// A netlist has no strengths, so these would change what a pin shows.
const STRENGTHS: [&str; 11] = [
    "pullup", "pulldown", "tri0", "tri1", "trireg", "weak0", "weak1", "pull0", "pull1", "highz0",
    "highz1",
];

/// One text that stands for a design.
pub(super) struct Lowered {
    pub verilog: String,
    pub binding: Binding,
    /// What it is and what it leaves out, for a verdict to say.
    pub in_words: String,
}

impl Lowered {
    /// Compiles it under `bench`, in the empty `folder`. The program is that of the user's own files.
    pub fn compile(
        &self,
        icarus: &Icarus,
        staged: &Staged,
        folder: &Path,
        bench: &str,
    ) -> Result<Program> {
        let rtl = Rtl { files: vec![folder.join("lcdcosim_lowered.sv")], ..Rtl::default() };
        disk::write(&rtl.files[0], &self.verilog)?;
        let top = testbench::module_name(self.binding.chip);
        let program = icarus.compile(&Staging::new(folder, &rtl)?, &rtl, bench, &top)?;
        let files = staged.files_read()?;
        let contents =
            files.iter().filter_map(|file| content_key(&staged.folder().join(file))).collect();
        // A warning's place would be in a file that no user can open.
        let placeless =
            |line: &String| line.split_once(": ").map_or(&**line, |(_, text)| text).to_owned();
        let mut warnings: Vec<_> = program.warnings.iter().map(placeless).collect();
        warnings.dedup();
        Ok(Program { contents, warnings, files_read: Vec::from_iter(files), ..program })
    }
}

pub(super) struct Lowering<'a> {
    staged: &'a Staged<'a>,
    transcript: Transcript,
}

impl<'a> Lowering<'a> {
    pub fn new(staged: &'a Staged<'a>) -> Result<Self> {
        Ok(Self {
            staged,
            transcript: staged.transcript(SourceView::Simulator)?.map_err(Error::Tool)?,
        })
    }

    /// The design's own code without its assertions, unless Icarus of this `version` would misread that.
    pub fn without_checks(&self, version: u32) -> Result<Option<Lowered>> {
        let (text, front_end) = (&self.transcript.text, FrontEnd::Icarus { version });
        let (misreadings, _) =
            self.staged.misreadings(SourceView::Simulator, Some(&self.transcript), front_end)?;
        // The text names copies of the data files, which are gone by the time that it runs.
        let is_faithful = misreadings.refusal().is_none() && !text.contains("$readmem");
        Ok(is_faithful.then(|| Lowered {
            verilog: without_empty_blocks(text),
            binding: self.staged.binding.clone(),
            in_words: self.in_words("its own code without its assertions and system tasks"),
        }))
    }

    /// The design as gates and registers.
    pub fn netlist(&self, lower: Lowerer) -> Result<Lowered> {
        let words = tokens(&self.transcript.text);
        if let Some(word) = words.iter().find(|word| STRENGTHS.contains(word)) {
            return Err(Error::Tool(format!("it has `{word}`, and a netlist has no strengths")));
        } else if self.staged.binding.has_reals() {
            return Err(Error::Tool("it has `real` ports, and a netlist has no voltages".into()));
        }
        let mut binding = self.staged.binding.clone();
        binding.is_lowered = true;
        Ok(Lowered {
            verilog: lower(self.staged, &self.transcript)?.map_err(Error::Tool)?,
            binding,
            in_words: self.in_words(
                "slang's netlist of it, with x and z but no delays, assertions or system tasks",
            ),
        })
    }

    fn in_words(&self, form: &str) -> String {
        let premises =
            self.transcript.premises.iter().map(|premise| format!("; assumed: {premise}"));
        format!("the design was lowered to {form}") + &premises.collect::<String>()
    }
}

/// An empty block stands where each assertion was, and Icarus takes none among a module's items.
fn without_empty_blocks(text: &str) -> String {
    let mut editor = Editor::new(text);
    let ends_an_item = |word: &str| {
        [";", "begin", "end", "endcase", "endfunction", "endtask", "generate", "endgenerate"]
            .contains(&word)
    };
    for at in 1..editor.tokens.len() {
        let words = [at - 1, at, at + 1].map(|at| editor.token(at));
        // After a condition or a label it is the statement that must be there.
        if ends_an_item(words[0]) && words[1..] == ["begin", "end"] {
            editor.replace(at, at + 1, "");
        }
    }
    editor.finish()
}
