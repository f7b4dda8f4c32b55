//! A live bench under Icarus or GHDL, which takes its vectors through a pipe.

use std::collections::{BTreeMap, VecDeque};
use std::io::{BufRead, BufReader, PipeReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdin, Stdio};

use serde::{Deserialize, Serialize};

use crate::testbench::{MARK, STEP_MARKER, Vector};
use crate::tool::Tool;
use lcdcosim_core::signal::{Output, Value};

/// The lines that are kept of what the design prints.
const KEPT_LINES: usize = 12;

/// The command that starts a live bench.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Runner {
    pub(super) tool: Tool,
    pub(super) arguments: Vec<String>,
    pub(super) printing: Printing,
}

impl Runner {
    /// Has a traced bench under Icarus dump to `file` from step `first` on.
    pub(super) fn dump(&mut self, file: &std::path::Path, first: u64) {
        self.arguments.retain(|argument| argument != "-none");
        self.arguments.push(format!("+{STEP_MARKER}_file={}", file.display()));
        self.arguments.push(format!("+{STEP_MARKER}={first}"));
    }
}

/// Whose messages a bench's output has among it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Printing {
    Icarus,
    Ghdl,
}

/// A bench that runs in another process, and takes its vectors through a pipe.
pub struct Simulation {
    printing: Printing,
    child: Child,
    input: ChildStdin,
    output: BufReader<PipeReader>,
    printed: VecDeque<String>,
    /// The last step that is over.
    step: Option<u64>,
    /// The digits of each port as the bench last showed them, the most significant first.
    ports: BTreeMap<usize, String>,
}

/// What came of some vectors, if not that they passed.
pub enum Answer {
    /// An output was not as expected.
    Differs,
    /// With the cause, and what the design last printed.
    Stopped(String),
}

impl Simulation {
    /// The process stays in this one's group, so that whatever ends a worker ends it too.
    pub fn start(Runner { tool, arguments, printing }: &Runner) -> std::io::Result<Self> {
        let (output, printer) = std::io::pipe()?;
        let mut command = tool.command();
        command.args(arguments);
        command.stdin(Stdio::piped()).stdout(printer.try_clone()?).stderr(printer);
        let mut child = command.spawn()?;
        let input = child.stdin.take().expect("its input is a pipe");
        let (output, printed, ports) = (BufReader::new(output), VecDeque::new(), BTreeMap::new());
        Ok(Self { printing: *printing, child, input, output, printed, step: None, ports })
    }

    /// Runs `vectors`, in which each step ends with [`Vector::Done`], and reads the outputs.
    ///
    /// The error has the first step at fault. The design's own errors count from step `powered`
    /// on, and in Verilog at the start too.
    pub fn exchange(&mut self, vectors: &str, powered: u64) -> Result<(), (u64, Answer)> {
        let Self { printing, child, input, output, printed, step, ports } = self;
        let mut first = None;
        let mut note = |step: Option<u64>, answer| {
            first.get_or_insert((step.map_or(0, |step| step + 1), answer));
        };
        let is_alive = std::thread::scope(|scope| {
            // Either pipe could fill while the other is waited on. A failed write shows in the reading.
            scope.spawn(move || input.write_all(format!("{vectors}{}", Vector::Show).as_bytes()));
            let mut bytes = Vec::new();
            while output.read_until(b'\n', &mut bytes).is_ok_and(|length| length > 0) {
                let line = String::from_utf8_lossy(&std::mem::take(&mut bytes)).into_owned();
                let (own, answer) =
                    line.trim_end().split_once(MARK).unwrap_or((line.trim_end(), ""));
                // GHDL analyses the sources anew at each start, and repeats its warnings.
                let is_noise = own.is_empty()
                    || own.starts_with("FAILED: case 0, ")
                    || own.starts_with("       Time: ")
                    || *printing == Printing::Ghdl && own.contains(":warning:");
                if !is_noise {
                    let _ = writeln!(std::io::stdout(), "{own}");
                    printed.drain(..printed.len().saturating_sub(KEPT_LINES - 1));
                    printed.push_back(own.into());
                }
                if let Some(cause) = printing.error(own, step.map(|step| step >= powered)) {
                    note(*step, stopped(cause, printed));
                }
                match answer.split(' ').collect::<Vec<_>>()[..] {
                    ["done", number] => *step = number.parse().ok(),
                    ["port", index, digits] => {
                        ports.extend(index.parse().map(|index| (index, digits.into())))
                    }
                    ["differs"] => note(*step, Answer::Differs),
                    ["shown"] => return true,
                    _ => {}
                }
            }
            false
        });
        if !is_alive {
            let cause = match child.wait().ok().and_then(|status| status.signal()) {
                Some(signal) => format!("the simulator was ended by signal {signal}"),
                None => printing.cause_of_end(printed),
            };
            note(*step, stopped(cause, printed));
        }
        first.map_or(Ok(()), Err)
    }

    /// The digits of a port, with any that are unknown, the most significant first.
    pub fn digits(&self, index: usize) -> Option<&str> {
        self.ports.get(&index).map(String::as_str)
    }

    /// Output `index`, which `port` describes. Any digit but 0 and 1 is unknown.
    pub fn value(&self, index: usize, port: &Output) -> Option<Value> {
        let digits = self.digits(index).filter(|digits| digits.len() == port.width())?;
        Some(Value::new(port, &words(digits, b"1"), Some(&words(digits, b"01"))))
    }

    /// The port `index` as doubles.
    pub fn doubles(&self, index: usize) -> Vec<u8> {
        bytemuck::cast_slice(&words(self.digits(index).unwrap_or_default(), b"1")).into()
    }
}

impl Printing {
    /// The cause, if `line` reports an error of the design's that counts.
    ///
    /// `is_powered` is `None` before the first step.
    fn error(self, line: &str, is_powered: Option<bool>) -> Option<String> {
        match self {
            Self::Icarus => {
                let place =
                    ["ERROR: ", "FATAL: "].iter().find_map(|word| Some(line.split_once(word)?.1));
                let counts = is_powered != Some(false) || line.contains("FATAL: ");
                let place = source_line(place?).filter(|_| counts)?;
                Some(format!("a failed assertion, $error or $fatal at {place}"))
            }
            // As in `driver.vhd:12:5:@20us:(assertion error): text`. At time 0 every signal is U.
            Self::Ghdl => {
                let (place, rest) = line.split_once(":@")?;
                let kind = rest.split_once(":(")?.1.split_once("):")?.0;
                let counts = kind.ends_with(" failure")
                    || kind.ends_with(" error") && is_powered == Some(true);
                let place = place.rsplit_once(':').filter(|_| counts)?.0;
                Some(format!("a failed assertion or a reported error at {place}"))
            }
        }
    }

    /// Why a simulation has ended by itself, given what it last printed.
    fn cause_of_end(self, printed: &VecDeque<String>) -> String {
        let error = printed.iter().find_map(|line| line.split_once(":error: "));
        match (self, error) {
            (Self::Icarus, _) => "$finish or $stop".into(),
            (Self::Ghdl, Some((_, error))) => error.into(),
            (Self::Ghdl, None) if printed.iter().any(|line| line.contains("--stop-delta")) => {
                "logic that never settles".into()
            }
            (Self::Ghdl, None) => "`finish` or `stop`".into(),
        }
    }
}

/// A bit for each of `digits` that is one of `ones`, the lowest word first.
fn words(digits: &str, ones: &[u8]) -> Vec<u64> {
    let word = |digits: &[u8]| {
        digits.iter().fold(0, |word, digit| word << 1 | u64::from(ones.contains(digit)))
    };
    digits.as_bytes().rchunks(64).map(word).collect()
}

/// The `FILE:LINE` that `text` begins with, as it does after a severity task's first word.
fn source_line(text: &str) -> Option<&str> {
    let place = text.split(": ").next()?.trim_end_matches(':');
    place.rsplit_once(':')?.1.parse::<u32>().ok().map(|_| place)
}

fn stopped(cause: String, printed: &VecDeque<String>) -> Answer {
    Answer::Stopped(printed.iter().fold(cause, |text, line| text + "\n" + line))
}

impl Drop for Simulation {
    fn drop(&mut self) {
        // The only possible failure is that it has gone already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
