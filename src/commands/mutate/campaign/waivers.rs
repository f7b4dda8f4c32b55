//! Waiver files: one mutant a line, with the argument that it changes nothing.

use std::path::{Path, PathBuf};

use super::describe::ID_DIGITS;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::text;
use lcdcosim_sim::bundled;

const LIMIT_MIB: u64 = 4;

pub(super) struct Waiver {
    pub id: String,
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
            let (id, reason) = statement.split_once(char::is_whitespace).unwrap_or((statement, ""));
            let (id, reason) = (id.to_ascii_lowercase(), reason.trim().into());
            let waiver = Waiver { id, reason, path: path.into(), line };
            let Waiver { id, reason, .. } = &waiver;
            if id.len() != ID_DIGITS || !id.bytes().all(|digit| digit.is_ascii_hexdigit()) {
                return Err(waiver.error(format!(
                    "`{id}` is not a mutant's id; start the line with the {ID_DIGITS} hex digits \
                     that `mutate` prints for a survivor"
                )));
            } else if reason.is_empty() {
                return Err(waiver.error(format!("say after `{id}` why it changes nothing")));
            } else if let Some(Waiver { line, .. }) = waivers.find(id) {
                return Err(waiver.error(format!("`{id}` is already waived on line {line}")));
            }
            waivers.0.push(waiver);
        }
        Ok(waivers)
    }

    pub(super) fn find(&self, id: &str) -> Option<&Waiver> {
        self.0.iter().find(|waiver| waiver.id == id)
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
