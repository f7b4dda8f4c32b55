//! `make bench`: lcdcosim beside a bare Verilator loop and cocotb, on the same RTL and stimulus.
//!
//! With arguments, only the parts of those names run.

mod command;
mod comparisons;
mod latency;
mod model;
mod rivals;
mod silicon;

use std::path::Path;

use command::Verify;
use lcdcosim::{CHIPS, Rtl, Spec, find_chip};
use lcdcosim_sim::TUNED_FOR_GCC;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ROUNDS: usize = 5;
const SEED: u64 = 1;
const CASES: u64 = 600;
/// One round of the drawn kinds. Later cases include endurance cases, which are for a single chip, and
/// on a large one take minutes.
const FEW_CASES: u64 = 21;

/// The median of each figure over several rounds. A round takes them all, so drift hits all alike.
fn medians<const N: usize>(mut round: impl FnMut() -> Result<[f64; N]>) -> Result<[f64; N]> {
    let rounds = (0..ROUNDS).map(|_| round()).collect::<Result<Vec<_>>>()?;
    Ok(std::array::from_fn(|figure| {
        let mut values: Vec<_> = rounds.iter().map(|round| round[figure]).collect();
        values.sort_by(f64::total_cmp);
        values[ROUNDS / 2]
    }))
}

fn ratio(chip: &'static Spec, scratch: &Path) -> Result<()> {
    let (files, top) = (Rtl::bundled(chip)?.files, chip.name);
    let build = |flags, name| {
        rivals::BareLoop::build(chip, &files, top, flags, &scratch.join(top).join(name))
    };
    let (bare, tuned) = (build(&[], "plain")?, build(TUNED_FOR_GCC, "tuned")?);
    let verify = Verify::new(chip, scratch);
    let [bare, checked, ratio, to_tuned] = medians(|| {
        let (bare, checked) =
            (bare.cycles_per_second()?, verify.run(CASES, 1)?.cycles_per_second());
        Ok([bare, checked, checked / bare, checked / tuned.cycles_per_second()?])
    })?;
    println!(
        "| {top} | {:.1} M | {:.1} M | {ratio:.2} | {to_tuned:.2} |",
        bare / 1e6,
        checked / 1e6
    );
    Ok(())
}

fn ratios(scratch: &Path) -> Result<()> {
    println!(
        "\n| RTL | Bare loop, cycles/s | `verify`, cycles/s | Ratio | Ratio to a tuned loop |\n|---|--:|--:|--:|--:|"
    );
    CHIPS.iter().try_for_each(|chip| ratio(chip, scratch))
}

fn cocotb(scratch: &Path) -> Result<()> {
    let chip = find_chip("ks0678")?;
    let (bench, verify) =
        (rivals::Cocotb::new(chip, &scratch.join("cocotb"))?, Verify::new(chip, scratch));
    let [cocotb, checked] =
        medians(|| Ok([bench.cycles_per_second()?, verify.run(CASES, 1)?.cycles_per_second()]))?;
    println!(
        "\ncocotb on ks0678: {:.1} k cycles/s; `verify` is {:.0} times as fast",
        cocotb / 1e3,
        checked / cocotb
    );
    Ok(())
}

fn scaling(scratch: &Path) -> Result<()> {
    println!(
        "\n| Chip | Two jobs over one | Two runs at once over one | Worker memory, short run | Ten times as long |"
    );
    println!("|---|--:|--:|--:|--:|");
    for chip in CHIPS {
        let single = Verify::new(chip, scratch);
        let pair = ["first", "second"].map(|name| Verify::new(chip, &scratch.join(name)));
        let [speed_up, ceiling] = medians(|| {
            let one = single.run(CASES, 1)?.cycles_per_second();
            let two = single.run(CASES, 2)?.cycles_per_second();
            let apart = Verify::cycles_per_second_together(&pair, CASES)?;
            Ok([two / one, apart / one])
        })?;
        let [short, long] =
            [single.worker_megabytes(CASES / 2)?, single.worker_megabytes(5 * CASES)?];
        println!("| {} | {speed_up:.2} | {ceiling:.2} | {short:.0} MB | {long:.0} MB |", chip.name);
    }
    Ok(())
}

fn rows(scratch: &Path) -> Result<()> {
    println!("\n| Chip | Cost of a row of 10, in singles |\n|---|--:|");
    for chip in CHIPS {
        let (single, row) = (Verify::new(chip, scratch), Verify::new(chip, scratch).cascade(10));
        let [cost] = medians(|| {
            Ok([single.run(CASES / 4, 1)?.cycles_per_second()
                / row.run(FEW_CASES, 1)?.cycles_per_second()])
        })?;
        println!("| {} | {cost:.1} |", chip.name);
    }
    Ok(())
}

fn main() -> Result<()> {
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    let scratch = tempfile::tempdir()?;
    type Part = fn(&Path) -> Result<()>;
    let parts: [(&str, Part); 9] = [
        ("ratios", ratios),
        ("baseline", comparisons::baseline),
        ("described", comparisons::described),
        ("cocotb", cocotb),
        ("scaling", scaling),
        ("rows", rows),
        ("model", |_| model::report()),
        ("latency", latency::report),
        ("proofs", silicon::report),
    ];
    if let Some(unknown) = wanted.iter().find(|word| parts.iter().all(|(name, _)| name != word)) {
        return Err(format!("there is no part named {unknown}").into());
    }
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|word| word == name);
    parts.iter().filter(|(name, _)| is_wanted(name)).try_for_each(|(_, part)| part(scratch.path()))
}
