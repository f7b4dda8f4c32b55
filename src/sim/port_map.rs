//! Map files, which rename a design's ports and tie its inputs off.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::text;

const LIMIT_MIB: u64 = 1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Port { name: String, inverted: bool },
    Constant(u64),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub line: usize,
    pub name: String,
    pub target: Target,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PortMap {
    path: PathBuf,
    pub entries: Vec<Entry>,
}

impl PortMap {
    pub fn read(path: &Path) -> Result<Self> {
        let mut map = Self { path: path.into(), entries: Vec::new() };
        for (line, statement) in text::statements(&text::read(path, LIMIT_MIB)?) {
            let sides = statement.trim_end_matches([';', ',']).split_once('=');
            let [name, target] = sides.map_or(["", ""], |(name, target)| {
                [name, target].map(|side| side.trim().trim_matches('"'))
            });
            if name.is_empty() || target.is_empty() {
                let fix = "write `chip_port = design_port`, or `design_input = 0`";
                return Err(map.error(line, format!("cannot read `{statement}`; {fix}")));
            }
            if let Some(earlier) = map.find(name) {
                return Err(
                    map.error(line, format!("`{name}` is already mapped on line {}", earlier.line))
                );
            }
            let target = match text::number(target.trim_start_matches("1'b")) {
                Some(value) => Target::Constant(value),
                None => {
                    let name = target.trim_start_matches(['!', '~']).trim().into();
                    Target::Port { name, inverted: target.starts_with(['!', '~']) }
                }
            };
            map.entries.push(Entry { line, name: name.into(), target });
        }
        Ok(map)
    }

    pub fn find(&self, name: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.name.eq_ignore_ascii_case(name))
    }

    pub fn error(&self, line: usize, message: String) -> Error {
        Error::Syntax { path: self.path.clone(), line, message }
    }
}
