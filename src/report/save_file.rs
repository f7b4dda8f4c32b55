//! A GTKWave save file, which opens a failure's waveform on its pins, its wrong channel and its step.

use std::fmt::Write;

use lcdcosim_core::chip::Spec;
use lcdcosim_lockstep::failure::Failure;
use lcdcosim_lockstep::{Fault, NS_PER_STEP};

const STEPS_SHOWN: u64 = 18;
/// GTKWave's flags for a trace: a comment, and a value in binary, hexadecimal, decimal or as a real.
const COMMENT: &str = "@200";
const BINARY: &str = "@28";
const HEXADECIMAL: &str = "@22";
const DECIMAL: &str = "@24";
const REAL: &str = "@40020";

/// For the waveform `stem.vcd`, in the same folder as the save file.
pub(super) fn text(chip: &Spec, failure: &Failure, stem: &str) -> String {
    let step = failure.step.unwrap_or_default();
    let (start, marker) = (step.saturating_sub(STEPS_SHOWN) * NS_PER_STEP, step * NS_PER_STEP);
    let name = chip.name;
    // GTKWave takes the way from `savefile` to `dumpfile`, and goes it from where this file really is.
    let mut text = format!(
        "[dumpfile] \"/{stem}.vcd\"\n[savefile] \"/{stem}.gtkw\"\n[timestart] {start}\n\
         [size] 1280 720\n*-6.0 {marker}{}\n[treeopen] {name}.\n[treeopen] {name}.design.\n\
         [signals_width] 240\n{DECIMAL}\n{name}.failure.step[31:0]\n{BINARY}\n{name}.failure.fault\n",
        " -1".repeat(26)
    );
    let signal = |path: &str, width: usize| match width {
        1 => format!("{BINARY}\n{name}.{path}\n"),
        _ => format!("{HEXADECIMAL}\n{name}.{path}[{}:0]\n", width - 1),
    };
    if let Fault::Mismatch(mismatch) = &failure.fault {
        let channel = mismatch.channel.as_ref().map_or(String::new(), |name| format!(" {name}"));
        let _ = writeln!(text, "{COMMENT}\n-{}{channel}", mismatch.port);
        for side in ["failure.expected", "failure.actual"] {
            text += &match chip.output_index(&mismatch.port) {
                Ok(port) => signal(side, chip.outputs[port].lane_bits),
                Err(_) => format!("{REAL}\n{name}.{side}\n"),
            };
        }
    }
    let _ = writeln!(text, "{COMMENT}\n-inputs");
    for input in chip.inputs {
        text += &signal(&format!("inputs.{}", input.name), input.width as usize);
    }
    let _ = writeln!(text, "{COMMENT}\n-outputs of the design");
    for pin in chip.outputs.iter().filter(|output| output.width() == 1) {
        text += &signal(&format!("rtl.{}", pin.name), 1);
    }
    text
}
