//! What `testbench` has written, and how to run it.

use super::write::{Syllabus, WrittenBench};
use crate::regress::Described;
use crate::report::run::count;
use lcdcosim_core::chip::Spec;
use lcdcosim_sim::Hookup;
use lcdcosim_sim::four_state::Language;

pub fn text(chip: &Spec, syllabus: &Syllabus, written: &WrittenBench) -> String {
    let WrittenBench { module, cases, steps, benches, .. } = written;
    let mut text = format!("{}: {} case(s), {} steps", chip.name, count(*cases), count(*steps));
    if let Syllabus::Generated { seed, .. } = syllabus {
        text += &format!(", from seed {seed}");
    }
    text += &Described::lines(&Described::of(chip));
    let Hookup { not_compared, unseen, unchecked, lowering, .. } = &benches[0].0.hookup;
    if !not_compared.is_empty() {
        text += &format!("\n  not compared: {}", not_compared.join(", "));
    }
    text += &unchecked.line();
    if !unseen.is_empty() {
        text += &format!("\n  a VHDL bench cannot see inside the design: {}", unseen.join(", "));
    }
    text.extend(lowering.iter().map(|lowering| format!("\n  {lowering}")));
    for (_, path) in benches {
        text += &format!("\n  bench:    {}", path.display());
    }
    let (bench, path) = (&benches[0].0, benches[0].1.to_string_lossy());
    let word = shlex::try_quote(&path).unwrap_or_default();
    let command = match bench.language {
        Language::Verilog => {
            let sources = if lowering.is_some() { "" } else { " SOURCES" };
            format!(
                "iverilog -g2012 -s {module} -o {module}.vvp {word}{sources} && vvp {module}.vvp"
            )
        }
        Language::Vhdl => format!(
            "ghdl -c {} SOURCES {word} -r {module} --ieee-asserts=disable",
            bench.ghdl_options
        ),
    };
    format!("{text}\n  vectors:  {}\n  run:      {command}", written.vectors.display())
}
