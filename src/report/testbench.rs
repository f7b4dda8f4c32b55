//! What `testbench` has written, and how to run it.

use super::run::count;
use crate::chip::Spec;
use crate::regress::testbench::{Syllabus, WrittenBench};

pub fn text(chip: &Spec, syllabus: &Syllabus, written: &WrittenBench) -> String {
    let WrittenBench { module, cases, steps, not_compared, .. } = written;
    let mut text = format!("{}: {} case(s), {} steps", chip.name, count(*cases), count(*steps));
    if let Syllabus::Generated { seed, .. } = syllabus {
        text += &format!(", from seed {seed}");
    }
    if !not_compared.is_empty() {
        text += &format!("\n  not compared: {}", not_compared.join(", "));
    }
    let [bench, vectors] = [&written.bench, &written.vectors].map(|path| path.to_string_lossy());
    let word = shlex::try_quote(&bench).unwrap_or_default();
    format!(
        "{text}\n  bench:    {bench}\n  vectors:  {vectors}\n  \
         run:      iverilog -g2012 -s {module} -o {module}.vvp {word} SOURCES && vvp {module}.vvp"
    )
}
