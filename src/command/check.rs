//! `lcdcosim check`: a verdict on a recording.

use super::Exit;
use crate::capture::{self, Request};
use crate::error::Result;
use crate::report::{check, print};

pub(crate) fn run(request: &Request, json: bool) -> Result<Exit> {
    let progress = check::progress_bar();
    let checked = capture::check(request, &progress);
    progress.finish_and_clear();
    let checked = checked?;
    print(if json { check::json(&checked) } else { check::text(&checked) });
    Ok(Exit::of(checked.judgement.passed()))
}
