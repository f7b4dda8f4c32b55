//! The output that several subcommands share: the result of a run, and the reports in a folder.

pub(crate) mod files;
pub(crate) mod folder;
pub(crate) mod progress;
pub(crate) mod run;

use std::fmt::Display;
use std::io::Write;

/// Prints a line on standard output. A closed pipe is the reader's choice, and changes no verdict.
pub(crate) fn print(line: impl Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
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
