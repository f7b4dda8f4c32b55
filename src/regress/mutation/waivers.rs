//! Waiver files: one mutant a line, with the argument that it changes nothing.

use std::path::{Path, PathBuf};

use super::describe::ID_DIGITS;
use crate::chip::Spec;
use crate::error::{Error, Result};
use crate::sim::bundled;
use crate::text;

const LIMIT_MIB: u64 = 4;

pub(super) struct Waiver {
    /// The mutant has another id under each reader, so a line may give several.
    pub ids: Vec<String>,
    pub reason: String,
    path: PathBuf,
    line: usize,
}

#[derive(Default)]
pub(crate) struct Waivers(pub(super) Vec<Waiver>);

impl Waivers {
    /// Those of the bundled RTL.
    pub fn bundled(chip: &Spec) -> Result<Self> {
        let path = bundled::rtl_folder()?.join(format!("waivers/{}.waivers", chip.name));
        if path.exists() { Self::read(&path) } else { Ok(Self::default()) }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let mut waivers = Self::default();
        for (line, statement) in text::statements(&text::read(path, LIMIT_MIB)?) {
            let (ids, reason) =
                statement.split_once(char::is_whitespace).unwrap_or((statement, ""));
            let ids = ids.split(',').map(str::to_ascii_lowercase).collect();
            let waiver = Waiver { ids, reason: reason.trim().into(), path: path.into(), line };
            for id in &waiver.ids {
                if id.len() != ID_DIGITS || !id.bytes().all(|digit| digit.is_ascii_hexdigit()) {
                    return Err(waiver.error(format!(
                        "`{id}` is not a mutant's id; start the line with the {ID_DIGITS} hex \
                         digits that `mutate` prints for a survivor"
                    )));
                } else if waiver.reason.is_empty() {
                    return Err(waiver.error(format!("say after `{id}` why it changes nothing")));
                } else if let Some(Waiver { line, .. }) = waivers.find(id) {
                    return Err(waiver.error(format!("`{id}` is already waived on line {line}")));
                }
            }
            waivers.0.push(waiver);
        }
        Ok(waivers)
    }

    pub(super) fn find(&self, id: &str) -> Option<&Waiver> {
        self.0.iter().find(|waiver| waiver.ids.iter().any(|own| own == id))
    }
}

impl Waiver {
    pub fn place(&self) -> String {
        format!("{}:{}", self.path.display(), self.line)
    }

    pub fn error(&self, message: String) -> Error {
        Error::Syntax { path: self.path.clone(), line: self.line, message }
    }
}
