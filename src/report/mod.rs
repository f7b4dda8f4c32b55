//! The output that several subcommands share: the result of a run, and the reports in a folder.

pub(crate) mod files;
pub(crate) mod folder;
pub(crate) mod progress;
pub(crate) mod run;
mod save_file;
mod steps;
mod test_plan;

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use lcdcosim_core::error::{Error, Result};

/// The first error in writing to standard output. The run goes on, so that its results are stored.
static PRINT_ERROR: Mutex<Option<std::io::Error>> = Mutex::new(None);
static IS_DIVERTED: AtomicBool = AtomicBool::new(false);

/// Prints a line on standard output. A closed pipe is the reader's choice, and changes no verdict.
pub(crate) fn print(line: impl Display) {
    if IS_DIVERTED.load(Ordering::Relaxed) {
        return note(line);
    }
    let mut stdout = std::io::stdout();
    if let Err(error) = writeln!(stdout, "{line}").and_then(|()| stdout.flush())
        && error.kind() != ErrorKind::BrokenPipe
        && let Ok(mut first) = PRINT_ERROR.lock()
    {
        first.get_or_insert(error);
    }
}

/// An error if anything that was printed has been lost, as to a full disk.
pub(crate) fn check_printed() -> Result<()> {
    let error = PRINT_ERROR.lock().ok().and_then(|mut first| first.take());
    error.map_or(Ok(()), |error| Err(Error::io("write to", "standard output")(error)))
}

/// While this lives, [`print`] writes to standard error.
pub(crate) struct Diverted;

/// For a command whose standard output is JSON, and that runs others.
pub(crate) fn print_to_stderr() -> Diverted {
    IS_DIVERTED.store(true, Ordering::Relaxed);
    Diverted
}

impl Drop for Diverted {
    fn drop(&mut self) {
        IS_DIVERTED.store(false, Ordering::Relaxed);
    }
}

/// Prints a line on standard error.
pub(crate) fn note(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Lines up `rows` in columns. A column of numbers is set flush right.
pub(crate) fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let numeric: [bool; N] = std::array::from_fn(|column| {
        rows.iter().all(|row| {
            row[column].starts_with(|first: char| first.is_ascii_digit() || first == '-')
        })
    });
    let rows: Vec<_> = [header.map(String::from)].into_iter().chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let cells = (0..N).map(|column| match (&row[column], widths[column]) {
            (cell, width) if numeric[column] => format!("{cell:>width$}"),
            (cell, width) => format!("{cell:width$}"),
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
