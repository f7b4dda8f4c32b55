//! `lcdcosim check`: a verdict on a recording.

use super::Exit;
use crate::report::{check, print};
use lcdcosim_capture::Request;
use lcdcosim_core::error::Result;

pub(crate) fn run(request: &Request, json: bool) -> Result<Exit> {
    let progress = check::progress_bar();
    let checked = lcdcosim_capture::check(request, &progress);
    progress.finish_and_clear();
    let checked = checked?;
    print(if json { check::json(&checked) } else { check::text(&checked) });
    Ok(Exit::of(checked.judgement.passed()))
}
