//! Running ABC, which comes with Yosys, on a circuit whose outputs must stay low.

use std::collections::HashMap;

use super::yosys::Yosys;
use lcdcosim_circuit::aiger;
use lcdcosim_circuit::{Circuit, Signal};
use lcdcosim_core::disk::{read, write};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_sim::cpu_time::CpuInstant;
use lcdcosim_sim::tool;

/// What a search for a rising output found.
pub(super) enum Reply {
    AllLow,
    /// An output rises after these inputs. The first of the frames only gives the first values.
    Rises {
        output: usize,
        frames: Vec<HashMap<Signal, bool>>,
    },
    /// No output rises in this many frames.
    LowFor(usize),
}

/// What ABC printed, and the file that it was told to write, if it did.
struct AbcRun {
    log: String,
    product: Option<Vec<u8>>,
}

impl Yosys {
    /// `None` if `until` came first.
    fn abc(&self, aiger: &[u8], script: &str, until: CpuInstant) -> Result<Option<AbcRun>> {
        let scratch = self.cache.scratch()?;
        write(&scratch.path().join("circuit.aig"), aiger)?;
        let mut command = self.abc.command();
        // `-s` leaves out the user's abc.rc, whose aliases could change any command.
        command.current_dir(scratch.path()).args([
            "-s",
            "-c",
            &format!("read_aiger circuit.aig; {script}"),
        ]);
        let Some(finished) = tool::run_until(&mut command, until)? else { return Ok(None) };
        if !finished.succeeded {
            return Err(Error::Tool(format!(
                "ABC failed to run a proof:\n{}",
                finished.output.trim_end()
            )));
        }
        Ok(Some(AbcRun {
            log: finished.output,
            product: read(&scratch.path().join("product.aig")).ok(),
        }))
    }

    /// For each of `outputs`, whether the induction that `script` makes shows that it stays low.
    pub(super) fn induct(
        &self,
        circuit: &Circuit,
        outputs: &[Signal],
        script: &str,
        until: CpuInstant,
    ) -> Result<Vec<bool>> {
        let script = format!("{script}; write_aiger product.aig");
        let Some(AbcRun { log, product }) =
            self.abc(&aiger::write(circuit, outputs).bytes, &script, until)?
        else {
            return Ok(vec![false; outputs.len()]);
        };
        let low = product.and_then(|bytes| aiger::low_outputs(&bytes));
        low.filter(|low| low.len() == outputs.len()).ok_or_else(|| not_understood(&log))
    }

    /// Runs `engine`, which takes its seconds after `-T`, until it has an answer or `until` comes.
    pub(super) fn search(
        &self,
        circuit: &Circuit,
        outputs: &[Signal],
        engine: &str,
        until: CpuInstant,
    ) -> Result<Reply> {
        let aiger = aiger::write(circuit, outputs);
        // It is told to stop a little early, so that it can say how far it came.
        let seconds = (until.left().as_secs_f64() * 0.85).max(1.0) as u64;
        let script = format!("{engine} -T {seconds}; write_cex -a product.aig");
        let Some(AbcRun { log, product }) = self.abc(&aiger.bytes, &script, until)? else {
            return Ok(Reply::LowFor(0));
        };
        let number_after =
            |words: &str| log.split_once(words)?.1.split([' ', '.']).next()?.parse::<usize>().ok();
        if log.contains("was asserted in frame") {
            let text = String::from_utf8_lossy(product.as_deref().unwrap_or_default());
            let lines =
                text.lines().skip(1).map(|line| line.split('#').next().unwrap_or_default().trim());
            let frame = |line: &str| {
                aiger.inputs.iter().copied().zip(line.bytes().map(|digit| digit == b'1')).collect()
            };
            let frames: Vec<_> =
                lines.filter(|line| line.len() > aiger.inputs.len()).map(frame).collect();
            let output = number_after("Output ")
                .filter(|&output| output < outputs.len() && frames.len() > 1);
            return output
                .map(|output| Reply::Rises { output, frames })
                .ok_or_else(|| not_understood(&log));
        } else if log.lines().any(|line| line.starts_with("Property proved")) {
            return Ok(Reply::AllLow);
        }
        // Its frame 0 is not one of the circuit's, and it may not have finished the last that it counts.
        Ok(Reply::LowFor(number_after("No output asserted in ").unwrap_or(0).saturating_sub(2)))
    }
}

fn not_understood(log: &str) -> Error {
    Error::Tool(format!("cannot read ABC's answer:\n{}", log.trim_end()))
}
