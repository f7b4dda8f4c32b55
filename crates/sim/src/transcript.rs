//! A design's sources made ready for a tool that is no simulator: staged, bound, and as one text.

use std::collections::BTreeSet;
use std::path::Path;

use super::adapter::Binding;
pub use super::edge_lists::EDGE_LIST_MARK;
use super::misreadings::{FrontEnd, Misreadings, Subject};
use super::preprocessed::{Preprocessed, Preprocessor};
use super::staging::{Aliases, Staging};
use super::verilator::{Elaboration, Verilator};
use super::{Rtl, data_files, edge_lists, premises, synthesizable};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;

/// The name that a transcript's file must have.
pub const TRANSCRIPT: &str = "lcdcosim_transcript.sv";

/// Whose view of the sources to take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SourceView {
    /// The sources as they are simulated.
    Simulator,
    /// With `SYNTHESIS` defined, and without what `translate_off` hides.
    Synthesis,
}

impl SourceView {
    /// The options that give Verilator's preprocessor this view.
    fn macros(self) -> &'static [&'static str] {
        match self {
            Self::Simulator => &[],
            Self::Synthesis => &["-DSYNTHESIS", "-UVERILATOR", "-Uverilator"],
        }
    }
}

/// Sources that are linked into a folder, with how they meet their chip.
pub struct Staged<'a> {
    staging: Staging<'a>,
    verilator: Verilator,
    elaboration: Elaboration,
    /// After any translation, and in the order in which they must be read.
    pub rtl: Rtl,
    /// How the design's signals meet the chip's ports.
    pub binding: Binding,
}

/// The whole design as one text that needs no preprocessor.
#[derive(PartialEq)]
pub struct Transcript {
    /// The preprocessed source.
    pub text: String,
    /// What it takes for granted of the code that it leaves out or simplifies, in sentences.
    pub premises: Vec<String>,
    /// The file and line that each line came from.
    origins: Vec<String>,
}

impl<'a> Staged<'a> {
    /// Links the sources of `rtl` into `folder`, and binds them to `chip`.
    pub fn new(folder: &'a Path, chip: &'static Spec, rtl: &Rtl) -> Result<Self> {
        let (rtl, _) = rtl.prepared(chip)?;
        let (staging, verilator) = (Staging::new(folder, &rtl)?, Verilator::find()?);
        let elaboration = verilator.elaborate(&staging, &rtl, chip.module_name())?;
        let binding = Binding::new(chip, &rtl, &elaboration.anatomy)?;
        Ok(Self { binding, staging, verilator, elaboration, rtl })
    }

    /// The folder into which the sources are linked.
    pub fn folder(&self) -> &Path {
        self.staging.folder
    }

    /// Every file of the user's that Verilator's preprocessor reads, as named from the folder.
    pub(super) fn files_read(&self) -> Result<BTreeSet<String>> {
        let (verilator, staging, rtl) = (&self.verilator, &self.staging, &self.rtl);
        let origins =
            Preprocessor { verilator, staging, rtl }.run(&[])?.unwrap_or_default().origins;
        let files = origins.iter().filter_map(|origin| Some(origin.rsplit_once(':')?.0.to_owned()));
        Ok(files.chain(staging.sources.iter().cloned()).collect())
    }

    /// The Verilog files, as named from the folder.
    pub fn sources(&self) -> impl Iterator<Item = &str> {
        self.staging.sources.iter().map(String::as_str).filter(|source| !source.ends_with(".vlt"))
    }

    /// The links that are searched for included files and modules.
    pub fn searched(&self) -> impl Iterator<Item = &str> {
        self.staging.searched_folders()
    }

    /// The user's own path for each staged one.
    pub fn aliases(&self) -> &Aliases {
        &self.staging.aliases
    }

    /// The top module's parameters, each with its value in Verilog, unless a shell sets them.
    pub fn parameters(&self) -> Result<Vec<(&str, String)>> {
        let has_shell = self.binding.netlist_top().1.is_some();
        Ok(self.rtl.parameter_values()?.into_iter().filter(|_| !has_shell).collect())
    }

    /// The inner error says what cannot be modelled. The design's data files are copied to the folder.
    pub fn transcript(&self, view: SourceView) -> Result<Result<Transcript, String>> {
        let (verilator, staging, rtl) = (&self.verilator, &self.staging, &self.rtl);
        let preprocessed = Preprocessor { verilator, staging, rtl }.run(view.macros())?;
        let Preprocessed { mut text, origins } = match preprocessed {
            Ok(preprocessed) => preprocessed.with_own_paths(self.aliases()),
            Err(complaint) => return Ok(Err(complaint)),
        };
        if view == SourceView::Simulator {
            text = without_pragmas(&text);
        }
        let (top, shell) = self.binding.netlist_top();
        text += shell.as_deref().unwrap_or_default();
        let place = |line: usize| origins.get(line - 1).cloned().unwrap_or("the design".into());
        let made = match synthesizable::make(&text, top) {
            Ok(made) => made,
            Err((reason, line)) => return Ok(Err(format!("{}: {reason}", place(line)))),
        };
        if made.text.contains("$readmem") {
            let folder = self.staging.folder;
            data_files::copy_all_named(
                &(self.rtl.parameters.join("\n") + "\n" + &made.text),
                folder,
            )?;
            for (name, new) in &made.renamed_files {
                data_files::copy(name, folder, new)?;
            }
        }
        let placed = made.premises.into_iter().map(|(premise, line)| (premise, place(line)));
        let premises = premises::in_words(placed.collect());
        Ok(Ok(Transcript { text: made.text, premises, origins }))
    }

    /// What `front_end` would misread, and the text to give it.
    ///
    /// With no `transcript`, it is to read the files as they stand.
    pub fn misreadings(
        &self,
        view: SourceView,
        transcript: Option<&Transcript>,
        front_end: FrontEnd,
    ) -> Result<(Misreadings, String)> {
        let (verilator, staging) = (&self.verilator, &self.staging);
        let preprocessed = match transcript {
            Some(Transcript { text, origins, .. }) => {
                Preprocessed { text: text.clone(), origins: origins.clone() }
            }
            None => Preprocessor { verilator, staging, rtl: &self.rtl }
                .run(view.macros())?
                .unwrap_or_default()
                .with_own_paths(self.aliases()),
        };
        let own = match view {
            SourceView::Simulator => None,
            SourceView::Synthesis => {
                verilator.declarations(staging, &self.elaboration, view.macros())?
            }
        };
        let subject = Subject {
            text: &preprocessed.as_synthesized(),
            origins: &preprocessed.origins,
            declarations: own.as_ref().unwrap_or(&self.elaboration.declarations),
            top: &self.elaboration.anatomy.top,
            parameters: &self.rtl.parameters,
        };
        Ok(subject.check(front_end))
    }
}

/// `text` without the comments that hide code from synthesis, and not from a simulator.
fn without_pragmas(text: &str) -> String {
    let mut pieces = text.split("translate_");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        let is_pragma = ["synopsys", "synthesis", "pragma", "xilinx"]
            .iter()
            .any(|tool| text.trim_end().ends_with(tool));
        text + if is_pragma { "translate " } else { "translate_" } + piece
    })
}

impl Transcript {
    /// The text, with each list of edges hidden behind [`EDGE_LIST_MARK`].
    pub fn with_hidden_edge_lists(&self) -> String {
        edge_lists::hide(&self.text)
    }

    /// The user's file and line for a line of the text.
    pub fn origin(&self, line: usize) -> Option<(&str, usize)> {
        let (file, line) = self.origins.get(line.checked_sub(1)?)?.rsplit_once(':')?;
        Some((file, line.parse().ok()?))
    }

    /// A tool's `message`, with the user's own files and lines in it.
    pub fn restore(&self, message: &str) -> String {
        let mark = format!("{TRANSCRIPT}:");
        let mut pieces = message.split(&mark);
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |text, piece| {
            let rest = piece.trim_start_matches(|letter: char| letter.is_ascii_digit());
            let line = piece[..piece.len() - rest.len()].parse::<usize>().ok();
            let origin = line.and_then(|line| self.origins.get(line.checked_sub(1)?));
            let rest = rest.trim_start_matches(|letter: char| {
                letter.is_ascii_digit() || ".-".contains(letter)
            });
            // slang puts a column after the line.
            let column = rest.strip_prefix(':').map(|it| it.trim_start_matches(char::is_numeric));
            let rest = column.filter(|after| after.starts_with(':')).unwrap_or(rest);
            text + origin.map_or("the design", String::as_str) + rest
        })
    }
}
