//! Making a machine with Yosys's own parser, for a Yosys that has no slang.

use std::path::Path;

use super::rtlil::{self, Reading, Refusal, Request};
use super::yosys::{Yosys, read_text};
use lcdcosim_core::error::Result;
use lcdcosim_sim::transcript::TRANSCRIPT;

impl Yosys {
    /// Reads the file [`TRANSCRIPT`] in `folder`, and gives `hierarchy` those options.
    ///
    /// Tries with memories whole and then split, and as SystemVerilog and then as plain Verilog.
    pub(super) fn parse_machine(
        &self,
        folder: &Path,
        hierarchy: &str,
        request: &Request,
    ) -> Result<Result<Reading, String>> {
        let (mut complaint, writer) = (None, self.rtlil_writer());
        for (language, keeps_memories) in [("-sv", true), ("-sv", false), ("", true), ("", false)] {
            let whole = if keeps_memories { "-nomem2reg -dump_ast1 -no_dump_ptr" } else { "" };
            let script = format!(
                "tee -q -o tree.txt read_verilog {language} -nosynthesis -noblackbox -defer {whole} {TRANSCRIPT}\n\
                 hierarchy -check {hierarchy}\ntribuf\n{writer} design.il\n"
            );
            let finished = self.run(folder, &script)?;
            let said = |words: &str| finished.output.lines().find(|line| line.contains(words));
            if !finished.succeeded {
                // In newer versions `tee -q` keeps an error from the terminal too.
                let teed = read_text(&folder.join("tree.txt")).unwrap_or_default();
                let error = said("ERROR").or(teed.lines().find(|line| line.contains("ERROR")));
                let error = error.unwrap_or("it crashed").replace("ERROR: ", "");
                if !keeps_memories {
                    complaint =
                        complaint.or(Some(format!("Yosys cannot read the design: {error}")));
                }
                continue;
            }
            if let Some(complaint) = unfollowed_path(&finished.output) {
                return Ok(Err(complaint));
            }
            let tree = keeps_memories.then(|| read_text(&folder.join("tree.txt"))).transpose()?;
            match rtlil::machine(&read_text(&folder.join("design.il"))?, tree.as_deref(), request) {
                Ok(machine) => return Ok(Ok(machine)),
                Err(Refusal::Unmodelled(reason)) => return Ok(Err(reason)),
                Err(Refusal::SplitMemories) => {}
            }
        }
        Ok(Err(complaint.unwrap_or_default()))
    }
}

/// The parser takes a path into another module for a new wire of one bit, and only warns in `log`.
pub(super) fn unfollowed_path(log: &str) -> Option<String> {
    let is_path = |rest: &str| rest.trim_end_matches('.').contains('.');
    let mut guesses = log.lines().filter(|line| line.contains("is implicitly declared"));
    let line = guesses.find(|line| line.split('`').nth(1).is_some_and(is_path))?;
    Some(format!("Yosys cannot follow a path: {}", line.replace("Warning: ", "")))
}
