//! A live bench under `vvp`, which takes its vectors through a pipe.

use std::collections::{BTreeMap, VecDeque};
use std::io::{BufRead, BufReader, PipeReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, ChildStdin, Stdio};

use crate::signal::{Output, Value};
use crate::sim::testbench::{MARK, Vector};
use crate::sim::tool::Tool;

/// The lines that are kept of what the design prints.
const KEPT_LINES: usize = 12;

pub struct Simulation {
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
    Differs,
    /// With the cause, and what the design last printed.
    Stopped(String),
}

impl Simulation {
    /// The process stays in this one's group, so that whatever ends a worker ends it too.
    pub fn start(vvp: &Tool, program: &Path) -> std::io::Result<Self> {
        let (output, printer) = std::io::pipe()?;
        let mut command = vvp.command();
        command.arg("-n").arg(program).arg("-none");
        command.stdin(Stdio::piped()).stdout(printer.try_clone()?).stderr(printer);
        let mut child = command.spawn()?;
        let input = child.stdin.take().expect("its input is a pipe");
        let (output, printed, ports) = (BufReader::new(output), VecDeque::new(), BTreeMap::new());
        Ok(Self { child, input, output, printed, step: None, ports })
    }

    /// Runs `vectors`, in which each step ends with [`Vector::Done`], and reads the outputs.
    ///
    /// The error has the first step at fault. The design's own errors count at the start, and
    /// from step `powered` on.
    pub fn exchange(&mut self, vectors: &str, powered: u64) -> Result<(), (u64, Answer)> {
        let Self { child, input, output, printed, step, ports } = self;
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
                if !own.is_empty()
                    && !own.starts_with("FAILED: case 0, ")
                    && !own.starts_with("       Time: ")
                {
                    let _ = writeln!(std::io::stdout(), "{own}");
                    printed.drain(..printed.len().saturating_sub(KEPT_LINES - 1));
                    printed.push_back(own.into());
                }
                let place =
                    ["ERROR: ", "FATAL: "].iter().find_map(|word| Some(own.split_once(word)?.1));
                if let Some(place) = place.and_then(source_line)
                    && (step.is_none_or(|step| step >= powered) || own.contains("FATAL: "))
                {
                    let cause = format!("a failed assertion, $error or $fatal at {place}");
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
                Some(signal) => format!("vvp was ended by signal {signal}"),
                None => "$finish or $stop".into(),
            };
            note(*step, stopped(cause, printed));
        }
        first.map_or(Ok(()), Err)
    }

    /// The digits of a port, with any x and z, the most significant first.
    pub fn digits(&self, index: usize) -> Option<&str> {
        self.ports.get(&index).map(String::as_str)
    }

    /// Output `index`, which `port` describes. Its x and z bits are unknown.
    pub fn value(&self, index: usize, port: &Output) -> Option<Value> {
        let digits = self.digits(index).filter(|digits| digits.len() == port.width())?;
        Some(Value::new(port, &words(digits, b"1"), Some(&words(digits, b"01"))))
    }

    /// The port `index` as doubles.
    pub fn doubles(&self, index: usize) -> Vec<u8> {
        bytemuck::cast_slice(&words(self.digits(index).unwrap_or_default(), b"1")).into()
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
