//! `verify` beside itself: an earlier build of it, and chips that are descriptions.

use std::path::Path;

use lcdcosim::{CHIPS, find_chip};

use crate::command::Verify;
use crate::{CASES, FEW_CASES, Result, medians};

/// The cycles a second of this build over those of the command at `$BASELINE`.
pub fn baseline(scratch: &Path) -> Result<()> {
    let Some(program) = std::env::var_os("BASELINE") else {
        println!("\nTo compare with another build of the command, give its path as BASELINE.");
        return Ok(());
    };
    println!(
        "\n| Chip | Baseline, cycles/s | This build, cycles/s | Ratio | Time of a default run, over the baseline's |"
    );
    println!("|---|--:|--:|--:|--:|");
    for chip in CHIPS {
        let pair = [Verify::new(chip, scratch).program(&program), Verify::new(chip, scratch)];
        let [before, now, ratio] = medians(|| {
            let before = pair[0].run(CASES, 1)?.cycles_per_second();
            let now = pair[1].run(CASES, 1)?.cycles_per_second();
            Ok([before / 1e6, now / 1e6, now / before])
        })?;
        // Once, since it is long. Both builds are in the cache by now.
        let wait = pair[1].seconds_by_default()? / pair[0].seconds_by_default()?;
        println!("| {} | {before:.1} M | {now:.1} M | {ratio:.2} | {wait:.2} |", chip.name);
    }
    Ok(())
}

/// The cost of a step of a KS0678 under another name, and of one with ten times its outputs.
pub fn described(scratch: &Path) -> Result<()> {
    let chip = find_chip("ks0678")?;
    let bundled = Verify::new(chip, scratch);
    println!(
        "\n| Outputs of a described chip | ns a step | Over the bundled ks0678 |\n|--:|--:|--:|"
    );
    for (outputs, cases) in [(chip.channels, CASES / 4), (10 * chip.channels, FEW_CASES)] {
        let relative = Verify::new(chip, scratch)
            .set("name=relative".into())
            .set(format!("outputs={outputs}"));
        let [cost, ratio] = medians(|| {
            let cost = relative.run(cases, 1)?.nanoseconds_per_step();
            Ok([cost, cost / bundled.run(CASES / 4, 1)?.nanoseconds_per_step()])
        })?;
        println!("| {outputs} | {cost:.0} | {ratio:.2} |");
    }
    Ok(())
}
