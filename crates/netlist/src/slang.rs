//! Reading a transcript with slang, the front end that newer versions of Yosys have.

use std::path::Path;
use std::time::Duration;

use super::yosys::{Yosys, plain};
use lcdcosim_core::disk::write;
use lcdcosim_core::error::Result;
use lcdcosim_sim::cpu_time::CpuInstant;
use lcdcosim_sim::transcript::{SourceView, Staged, TRANSCRIPT};

/// slang is strict where simulators are not. The WebAssembly build has no threads.
const OPTIONS: &str = "-j 1 --ignore-timing --no-synthesis-define --timescale 1ns/1ps --compat vcs \
    --allow-use-before-declare -Wnone";
/// slang unrolls a loop whose end it cannot tell up to its limit, and past a low limit that overflows
/// its stack and loses the line. So the limit that a frame memory needs is only a second try.
const SHORT_LOOPS: &str = "--unroll-limit 1500";
const LONG_LOOPS: &str = "--std latest --unroll-limit 200000";
const FOR_LONG_LOOPS: Duration = Duration::from_secs(60);

/// One reading of a design by slang.
pub(super) struct SlangReading<'a> {
    pub folder: &'a Path,
    pub staged: &'a Staged<'a>,
    pub view: SourceView,
    pub text: &'a str,
    /// More options of `read_slang`, and the passes that follow it.
    pub options: &'a str,
    pub passes: &'a str,
}

impl Yosys {
    /// Tries SystemVerilog and then Verilog, in which words such as `logic` may be names.
    ///
    /// The inner error is the first complaint, with its place in the transcript.
    pub(super) fn read_slang(&self, reading: &SlangReading) -> Result<Result<(), String>> {
        let SlangReading { folder, staged, view, text, options, passes } = reading;
        write(&folder.join(TRANSCRIPT), text.as_bytes())?;
        let design = match design_options(staged) {
            Ok(options) => options,
            Err(error) => return Ok(Err(error.to_string())),
        };
        let pragmas =
            if *view == SourceView::Simulator { "--no-default-translate-off-format" } else { "" };
        let attempt = |language: &str, until| {
            let script = format!(
                "read_slang {OPTIONS} {language} {pragmas} {options} {design} {TRANSCRIPT}\n{passes}"
            );
            // Some versions print slang's errors only in the log, which `-q` would hide.
            self.run_with(folder, &script, &["-Q", "-T"], until)
        };
        let first = attempt(&format!("--std latest {SHORT_LOOPS}"), None)?;
        if first.succeeded {
            return Ok(Ok(()));
        }
        let complaint = complaint(&first.output);
        let second = match complaint.contains("unroll limit") {
            true => attempt(LONG_LOOPS, Some(CpuInstant::now() + FOR_LONG_LOOPS))?,
            false => attempt("--std 1364-2005", None)?,
        };
        Ok(second
            .succeeded
            .then_some(())
            .ok_or(format!("slang cannot read the design: {complaint}")))
    }
}

/// The options that name the top module and set its parameters.
fn design_options(staged: &Staged) -> Result<String> {
    let mut options = format!("--top {}", plain(staged.binding.netlist_top().0)?);
    for (name, value) in staged.parameters()? {
        options += &format!(" -G {}={}", plain(name)?, as_one_word(&value));
    }
    Ok(options)
}

/// A Verilog literal with nothing in it that a script would split or expand.
fn as_one_word(literal: &str) -> String {
    let Some(text) = literal.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return literal.into();
    };
    let (mut word, mut bytes) = (String::new(), text.bytes());
    while let Some(mut byte) = bytes.next() {
        if byte == b'\\' {
            byte =
                bytes.next().map_or(byte, |escaped| if escaped == b'n' { b'\n' } else { escaped });
        }
        word += &format!("\\{byte:03o}");
    }
    format!("\"{word}\"")
}

/// The first error in `log`, and of those that have a place if any has.
fn complaint(log: &str) -> String {
    let errors = || log.lines().filter(|line| line.contains("ERROR: ") || line.contains("error: "));
    let error = errors().find(|line| line.starts_with(TRANSCRIPT)).or(errors().next());
    match error.or(log.lines().rfind(|line| !line.trim().is_empty())) {
        Some(line) => line.trim().replacen("ERROR: ", "", 1).replacen("error: ", "", 1),
        None => "it crashed".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::as_one_word;

    #[test]
    fn a_string_parameter_reaches_a_script_as_octal_escapes() {
        assert_eq!(as_one_word(r#""a; #\"\n""#), r#""\141\073\040\043\042\012""#);
        assert_eq!(as_one_word("-4'sd3"), "-4'sd3");
    }
}
