//! Waiver files: on each line the id of a mutant or of a point of coverage, and the reason to excuse it.

use std::path::{Path, PathBuf};

use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::text;
use lcdcosim_sim::bundled;

pub(crate) const ID_DIGITS: usize = 12;
const LIMIT_MIB: u64 = 4;

/// What a file's waivers excuse, in the words of its errors.
pub(crate) struct Subject {
    noun: &'static str,
    /// Where a user finds an id.
    printed: &'static str,
    reason: &'static str,
}

pub(crate) const MUTANTS: Subject = Subject {
    noun: "mutant",
    printed: "`mutate` prints for a survivor",
    reason: "it changes nothing",
};
pub(crate) const POINTS: Subject = Subject {
    noun: "point",
    printed: "`cover` prints for what was not reached",
    reason: "it need not be reached",
};

pub(crate) struct Waiver {
    pub id: String,
    pub reason: String,
    path: PathBuf,
    line: usize,
}

#[derive(Default)]
pub(crate) struct Waivers(Vec<Waiver>);

impl Waivers {
    /// Those of the bundled RTL's mutants.
    pub fn bundled(chip: &Spec) -> Result<Self> {
        let path = bundled::rtl_folder()?.join(format!("waivers/{}.waivers", chip.name));
        if path.exists() { Self::read(&path, &MUTANTS) } else { Ok(Self::default()) }
    }

    pub fn read(path: &Path, Subject { noun, printed, reason: why }: &Subject) -> Result<Self> {
        let mut waivers = Self::default();
        for (line, statement) in text::statements(&text::read(path, LIMIT_MIB)?) {
            let (id, reason) = statement.split_once(char::is_whitespace).unwrap_or((statement, ""));
            let (id, reason) = (id.to_ascii_lowercase(), reason.trim().into());
            let waiver = Waiver { id, reason, path: path.into(), line };
            let Waiver { id, reason, .. } = &waiver;
            if id.len() != ID_DIGITS || !id.bytes().all(|digit| digit.is_ascii_hexdigit()) {
                return Err(waiver.error(format!(
                    "`{id}` is not a {noun}'s id; start the line with the {ID_DIGITS} hex digits \
                     that {printed}"
                )));
            } else if reason.is_empty() {
                return Err(waiver.error(format!("say after `{id}` why {why}")));
            } else if let Some(Waiver { line, .. }) = waivers.find(id) {
                return Err(waiver.error(format!("`{id}` is already waived on line {line}")));
            }
            waivers.0.push(waiver);
        }
        Ok(waivers)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Waiver> {
        self.0.iter()
    }

    pub fn find(&self, id: &str) -> Option<&Waiver> {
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
