//! A design's sources made ready for a tool that is no simulator: staged, bound, and as one text.

use std::path::Path;

use super::adapter::Binding;
pub use super::edge_lists::EDGE_LIST_MARK;
use super::staging::{Aliases, Staging};
use super::tokens::tokens;
use super::verilator::Verilator;
use super::{Rtl, data_files, edge_lists, premises, synthesizable};
use crate::chip::Spec;
use crate::error::Result;

/// The name that a transcript's file must have.
pub const TRANSCRIPT: &str = "lcdcosim_transcript.sv";

/// Whose view of the sources to take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SourceView {
    Simulator,
    /// With `SYNTHESIS` defined, and without what `translate_off` hides.
    Synthesis,
}

/// Sources that are linked into a folder, with how they meet their chip.
pub struct Staged<'a> {
    staging: Staging<'a>,
    verilator: Verilator,
    /// After any translation, and in the order in which they must be read.
    pub rtl: Rtl,
    pub binding: Binding,
}

/// The whole design as one text that needs no preprocessor.
#[derive(PartialEq)]
pub struct Transcript {
    pub text: String,
    /// What it takes for granted of the code that it leaves out or simplifies, in sentences.
    pub premises: Vec<String>,
    /// The file and line that each line came from.
    origins: Vec<String>,
}

impl<'a> Staged<'a> {
    pub fn new(folder: &'a Path, chip: &'static Spec, rtl: &Rtl) -> Result<Self> {
        let (rtl, _) = rtl.prepared(chip)?;
        let (staging, verilator) = (Staging::new(folder, &rtl)?, Verilator::find()?);
        let anatomy = verilator.elaborate(&staging, &rtl, chip.name)?.anatomy;
        Ok(Self { binding: Binding::new(chip, &rtl, &anatomy)?, staging, verilator, rtl })
    }

    /// The Verilog files, as named from the folder.
    pub fn sources(&self) -> impl Iterator<Item = &str> {
        self.staging.sources.iter().map(String::as_str).filter(|source| !source.ends_with(".vlt"))
    }

    /// The links that are searched for included files and modules.
    pub fn searched(&self) -> impl Iterator<Item = &str> {
        self.staging.searched_folders()
    }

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
        let mut options = Vec::new();
        if view == SourceView::Synthesis {
            options.extend(["-DSYNTHESIS", "-UVERILATOR", "-Uverilator"].map(String::from));
        }
        let (mut text, origins) = loop {
            let (text, origins) = match self.verilator.preprocess(&self.staging, &options)? {
                Ok(output) => self.without_line_marks(&output),
                Err(complaint) => return Ok(Err(self.aliases().restore(&complaint))),
            };
            let mut wanted = self.files_of_missing_modules(&text);
            wanted.retain(|file| !options.contains(file));
            if wanted.is_empty() {
                break (text, origins);
            }
            options.extend(wanted);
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

    fn without_line_marks(&self, output: &str) -> (String, Vec<String>) {
        let (mut text, mut origins, mut file, mut number) = (String::new(), Vec::new(), "", 1);
        for line in output.lines() {
            if let Some([start, name, _]) = line
                .strip_prefix("`line ")
                .and_then(|mark| <[&str; 3]>::try_from(mark.split('"').collect::<Vec<_>>()).ok())
            {
                (file, number) = (name, start.trim().parse().unwrap_or(0));
            } else if !file.ends_with(".vlt") && !self.verilator.owns(file) {
                text.extend([line, "\n"]);
                origins.push(format!("{}:{number}", self.aliases().restore(file)));
                number += 1;
            }
        }
        (text, origins)
    }

    /// The files in which Verilator would find the modules that `text` uses and does not hold.
    fn files_of_missing_modules(&self, text: &str) -> Vec<String> {
        let tokens = tokens(text);
        let declared = synthesizable::modules(&tokens);
        let is_name =
            |word: &str| word.starts_with(|first: char| first.is_alphabetic() || first == '_');
        let is_instance = |words: &&[&str]| {
            words[1] == "#" || is_name(words[1]) && ["(", "["].contains(&words[2])
        };
        let mut names: Vec<_> =
            tokens.windows(3).filter(is_instance).map(|words| words[0]).collect();
        names.sort_unstable();
        names.dedup();
        names.retain(|name| is_name(name) && declared.iter().all(|(known, _)| known != name));
        let extensions = self.rtl.module_extensions.iter().map(String::as_str).chain([".v", ".sv"]);
        let find = |name: &str| {
            let files = self
                .searched()
                .flat_map(|link| extensions.clone().map(move |end| format!("{link}/{name}{end}")));
            files.into_iter().find(|file| self.staging.folder.join(file).is_file())
        };
        names.into_iter().filter_map(find).collect()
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
