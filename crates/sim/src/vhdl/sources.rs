//! The VHDL files of a design, and copies of them for GHDL to read.

use std::path::{Path, PathBuf};

use super::tokens::tokens;
use crate::cache::Cache;
use crate::staging::Aliases;
use lcdcosim_core::disk;
use lcdcosim_core::error::Result;

pub(crate) const EXTENSIONS: [&str; 2] = ["vhd", "vhdl"];

pub(crate) fn is_vhdl(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|vhdl| extension.eq_ignore_ascii_case(vhdl))
}

pub(super) struct Source {
    /// The path as the user wrote it.
    pub name: String,
    /// A character for each byte, since VHDL is Latin-1.
    pub text: String,
}

impl Source {
    pub fn read_all(files: &[PathBuf]) -> Result<Vec<Self>> {
        let read = |file: &PathBuf| {
            let text = disk::read(file)?.into_iter().map(char::from).collect();
            Ok(Self { name: file.display().to_string(), text })
        };
        files.iter().filter(|file| is_vhdl(file)).map(read).collect()
    }
}

/// The name in each `entity NAME is`.
pub(super) fn entities(sources: &[Source]) -> Vec<&str> {
    let mut names = Vec::new();
    for source in sources {
        let tokens = tokens(&source.text);
        let declarations =
            tokens.windows(3).filter(|words| words[0].is("entity") && words[2].is("is"));
        names.extend(declarations.map(|words| words[1].text));
    }
    names
}

/// The text of those of `files` that are not VHDL.
pub(super) fn verilog_among(files: &[PathBuf]) -> Result<String> {
    let texts = files.iter().filter(|file| !is_vhdl(file)).map(|file| disk::read(file));
    Ok(String::from_utf8_lossy(&texts.collect::<Result<Vec<_>>>()?.join(&b'\n')).into_owned())
}

/// A component of `sources` that has no entity, and is a module of `verilog`.
pub(super) fn verilog_component<'a>(sources: &'a [Source], verilog: &str) -> Option<&'a str> {
    let (entities, verilog) = (entities(sources), crate::tokens::tokens(verilog));
    let words: Vec<_> = sources.iter().flat_map(|source| tokens(&source.text)).collect();
    let mut components = words.windows(2).filter(|two| two[0].is("component")).map(|two| two[1]);
    let found = components.find(|name| {
        !name.is_any(&entities)
            && verilog.windows(2).any(|two| two[0] == "module" && name.is(two[1]))
    });
    found.map(|name| name.text)
}

/// Sources in the cache, where no edit during a run reaches them.
#[derive(Default)]
pub(super) struct Copies {
    pub files: Vec<PathBuf>,
    pub aliases: Aliases,
}

impl Copies {
    pub fn of(sources: &[Source]) -> Result<Self> {
        let mut copies = Self::default();
        sources.iter().try_for_each(|source| copies.add(source))?;
        Ok(copies)
    }

    pub fn add(&mut self, Source { name, text }: &Source) -> Result<()> {
        let bytes: Vec<_> = text.chars().map(|letter| letter.try_into().unwrap_or(b'?')).collect();
        let copy = Cache::open()?.keep("source.vhd", &bytes)?;
        if !self.files.contains(&copy) {
            self.aliases.add(copy.display().to_string(), name.clone());
            self.files.push(copy);
        }
        Ok(())
    }
}

/// Whether any of the VHDL among `files` declares a file, whose contents are then part of the design.
pub(crate) fn reads_files(files: &[PathBuf]) -> Result<bool> {
    let sources = Source::read_all(files)?;
    Ok(sources.iter().any(|source| tokens(&source.text).iter().any(|token| token.is("file"))))
}
