//! The crate's one error type.

use std::io;
use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be done. A fault in a design or a capture is a result, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A chip, port or reference pin was asked for by a name that does not exist.
    #[error("there is no {kind} named `{name}`; choose from {}", choices.join(", "))]
    UnknownName {
        /// What was looked for.
        kind: &'static str,
        /// The name as it was given.
        name: String,
        /// The names that exist.
        choices: Vec<&'static str>,
    },
    /// A value has more bits than its pin.
    #[error("{value:#x} does not fit the {width} bit(s) of `{pin}`")]
    TooWide {
        /// The pin.
        pin: &'static str,
        /// Its width in bits.
        width: u32,
        /// The value as it was given.
        value: u64,
    },
    /// A reference voltage is out of order or out of range. The text names the pin.
    #[error("{0}")]
    Reference(String),
    /// A request that makes no sense, or is past a stated limit. The text says what to change.
    #[error("{0}")]
    Invalid(String),
    /// A line of a user's file is wrong.
    #[error("{}:{line}: {message}", path.display())]
    Syntax {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1.
        line: usize,
        /// What is wrong, and the fix.
        message: String,
    },
    /// The operating system refused.
    #[error("cannot {action} {}: {source}", path.display())]
    Io {
        /// What was tried.
        action: &'static str,
        /// On what.
        path: PathBuf,
        /// The system's answer.
        source: io::Error,
    },
    /// An outside tool is missing or failed. The text holds its own message.
    #[error("{0}")]
    Tool(String),
    /// The user asked the run to stop.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    /// For `map_err`: says what was tried, and on which path.
    #[doc(hidden)]
    pub fn io(action: &'static str, path: impl AsRef<Path>) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { action, path: path.as_ref().to_owned(), source }
    }
}

/// The index of `name` among `names`, in any letter case.
pub fn find_name(
    kind: &'static str,
    name: &str,
    names: impl Iterator<Item = &'static str> + Clone,
) -> Result<usize> {
    names
        .clone()
        .position(|known| known.eq_ignore_ascii_case(name))
        .ok_or_else(|| Error::UnknownName { kind, name: name.to_owned(), choices: names.collect() })
}
