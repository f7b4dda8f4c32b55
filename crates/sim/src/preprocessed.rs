//! A design's sources as one text after Verilator's preprocessor, with the origin of each line.

use super::staging::{Aliases, Staging};
use super::tokens::tokens;
use super::verilator::Verilator;
use super::{Rtl, synthesizable};
use lcdcosim_core::error::Result;

#[derive(Default)]
pub(super) struct Preprocessed {
    pub text: String,
    /// The file and line that each line came from, with the file named as from the build folder.
    pub origins: Vec<String>,
}

impl Preprocessed {
    pub fn with_own_paths(self, aliases: &Aliases) -> Self {
        Self {
            origins: self.origins.iter().map(|origin| aliases.restore(origin)).collect(),
            ..self
        }
    }

    /// The text with the lines emptied that `translate_off` hides from Yosys's own parser.
    pub fn as_synthesized(&self) -> String {
        let mut is_hidden = false;
        let mut visible = |line: &str| {
            let says = |pragma: &str| {
                let before = line.split_once(pragma).map_or("", |(before, _)| before.trim_end());
                before.ends_with("synopsys") || before.ends_with("synthesis")
            };
            let was_hidden = is_hidden;
            is_hidden = (is_hidden || says("translate_off")) && !says("translate_on");
            !(was_hidden && is_hidden)
        };
        self.text.lines().flat_map(|line| [if visible(line) { line } else { "" }, "\n"]).collect()
    }
}

pub(super) struct Preprocessor<'a> {
    pub verilator: &'a Verilator,
    pub staging: &'a Staging<'a>,
    pub rtl: &'a Rtl,
}

impl Preprocessor<'_> {
    /// `macros` are options such as `-DSYNTHESIS`. The inner error is Verilator's.
    pub fn run(&self, macros: &[&str]) -> Result<Result<Preprocessed, String>> {
        let mut options: Vec<_> = macros.iter().map(|&option| option.to_owned()).collect();
        loop {
            let preprocessed = match self.verilator.preprocess(self.staging, &options)? {
                Ok(output) => self.without_line_marks(&output),
                Err(complaint) => return Ok(Err(self.staging.aliases.restore(&complaint))),
            };
            let mut wanted = self.files_of_missing_modules(&preprocessed.text);
            wanted.retain(|file| !options.contains(file));
            if wanted.is_empty() {
                return Ok(Ok(preprocessed));
            }
            options.extend(wanted);
        }
    }

    fn without_line_marks(&self, output: &str) -> Preprocessed {
        let (mut text, mut origins, mut file, mut number) = (String::new(), Vec::new(), "", 1);
        for line in output.lines() {
            if let Some([start, name, _]) = line
                .strip_prefix("`line ")
                .and_then(|mark| <[&str; 3]>::try_from(mark.split('"').collect::<Vec<_>>()).ok())
            {
                (file, number) = (name, start.trim().parse().unwrap_or(0));
            } else if !file.ends_with(".vlt") && !self.verilator.owns(file) {
                text.extend([line, "\n"]);
                origins.push(format!("{file}:{number}"));
                number += 1;
            }
        }
        Preprocessed { text, origins }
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
                .staging
                .searched_folders()
                .flat_map(|link| extensions.clone().map(move |end| format!("{link}/{name}{end}")));
            files.into_iter().find(|file| self.staging.folder.join(file).is_file())
        };
        names.into_iter().filter_map(find).collect()
    }
}
