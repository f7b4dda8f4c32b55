//! The reports in an output folder: JUnit XML, JSON and one HTML page.
//!
//! Each command leaves its results in files of its own, and the reports are made from those. So
//! commands add to one page in any order.

mod contents;
mod drawing;
mod html;
mod journal;
mod json;
mod junit;
mod measure;

use std::fs::File;
use std::path::Path;

use contents::Contents;
pub(crate) use journal::{Journal, conclude};
pub(crate) use measure::{Analysis, measure};

use lcdcosim_core::disk;
use lcdcosim_core::error::Result;

const PAGE: &str = "report.html";
const JSON: &str = "report.json";
const JUNIT: &str = "junit.xml";

/// Rebuilds the reports from the results in `out`.
pub(crate) fn write(out: &Path) -> Result<()> {
    change(out, || Ok(()))
}

/// Changes the results in `out` and rebuilds the reports, in turn with other runs there.
fn change(out: &Path, edit: impl FnOnce() -> Result<()>) -> Result<()> {
    // Where folders cannot be locked, results are still safe: each has a file of its own.
    let _lock = File::open(out).and_then(|folder| folder.lock().map(|()| folder));
    let written = edit().and_then(|()| {
        let contents = Contents::read(out)?;
        disk::replace(&out.join(JSON), json::render(&contents).as_bytes())?;
        disk::replace(&out.join(JUNIT), junit::render(&contents).as_bytes())?;
        disk::replace(&out.join(PAGE), html::render(&contents).as_bytes())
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
