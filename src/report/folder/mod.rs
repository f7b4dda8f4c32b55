//! The reports in an output folder: JUnit XML, JSON and one HTML page.
//!
//! Each command leaves its results in files of its own, and the reports are made from those. So
//! commands add to one page in any order.

mod archive;
mod contents;
mod drawing;
mod html;
mod journal;
mod json;
mod junit;
mod measure;
mod mutation;
mod not_checked;
mod selection;
mod stored;
mod text;

use std::fs::File;
use std::path::Path;
use std::time::SystemTime;

use contents::Contents;
pub(super) use contents::Entry;
pub(crate) use journal::{Journal, conclude};
pub(crate) use measure::{Analysis, measure, store, store_failed};
pub(super) use not_checked::absent_ports;
pub(super) use stored::Stored;

use super::note;
use crate::commands::Exit;
use lcdcosim_core::disk;
use lcdcosim_core::error::Result;

const PAGE: &str = "report.html";
const JSON: &str = "report.json";
const JUNIT: &str = "junit.xml";

/// Rebuilds the reports from the results in `out`.
pub(crate) fn write(out: &Path) -> Result<()> {
    change(out, || Ok(()))
}

/// As [`write`], and gives the verdict of all the results, with a summary.
pub(crate) fn judge(out: &Path) -> Result<(Exit, String)> {
    let contents = rebuild(out, || Ok(()))?;
    Ok((contents.exit(), text::render(&contents)))
}

/// What the parts of a sign-off of `chip` that `started` then leave out or rest on, a sentence each.
pub(crate) fn basis_of_parts(out: &Path, chip: &str, started: SystemTime) -> Result<Vec<String>> {
    let (contents, mut basis) = (Contents::read(out)?, Vec::new());
    let results = contents.entries.iter().flat_map(Entry::in_order);
    for result in results.filter(|it| it.chip == chip && it.part().is_some() && it.date >= started)
    {
        let shard = result.shard().map(|shard| format!("the main run is only shard {shard}"));
        for sentence in result.basis().into_iter().chain(shard) {
            basis.extend((!basis.contains(&sentence)).then_some(sentence));
        }
    }
    Ok(basis)
}

/// Says where the report is. If the command `passed` and the report does not, it says that too.
pub(crate) fn announce(out: &Path, passed: bool) {
    let report = std::fs::read(out.join(JSON)).unwrap_or_default();
    let report: serde_json::Value = serde_json::from_slice(&report).unwrap_or_default();
    let caveat = match passed && report["passed"] == false {
        true => " (it does not pass, because of other results in the folder)",
        false => "",
    };
    note(format_args!("report: {}{caveat}", out.join(PAGE).display()));
}

/// Changes the results in `out` and rebuilds the reports, in turn with other runs there.
fn change(out: &Path, edit: impl FnOnce() -> Result<()>) -> Result<()> {
    rebuild(out, edit).map(drop)
}

fn rebuild(out: &Path, edit: impl FnOnce() -> Result<()>) -> Result<Contents> {
    // Where folders cannot be locked, results are still safe: each has a file of its own.
    let _lock = File::open(out).and_then(|folder| folder.lock().map(|()| folder));
    let written = edit().and_then(|()| {
        let contents = Contents::read(out)?;
        contents.replaced.iter().try_for_each(|file| archive::remove(file))?;
        disk::replace(&out.join(JSON), json::render(&contents).as_bytes())?;
        disk::replace(&out.join(JUNIT), junit::render(&contents).as_bytes())?;
        disk::replace(&out.join(PAGE), html::render(&contents).as_bytes())?;
        Ok(contents)
    });
    // No report is better than one that is out of date.
    written.inspect_err(|_| {
        for name in [JSON, JUNIT, PAGE] {
            let _ = disk::remove(&out.join(name));
        }
    })
}

/// `text` with an escape such as `\u{1b}` for each character that XML forbids or a page hides.
fn printable(text: &str) -> String {
    let mut shown = String::new();
    for letter in text.chars() {
        match letter {
            '\n' | '\t' => shown.push(letter),
            '\u{fffe}' | '\u{ffff}' => shown.extend(letter.escape_unicode()),
            _ if letter.is_control() => shown.extend(letter.escape_unicode()),
            _ => shown.push(letter),
        }
    }
    shown
}
