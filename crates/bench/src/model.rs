//! The models alone, through their typed Rust interface, with the protocol rules on.

use std::hint::black_box;
use std::time::Instant;

use lcdcosim::{
    Behaviour, Chip, Jbt6l77, Ks0678, Legality, Mn838896, Model, Pinout, T6l79, Tp6410,
};

use crate::{Result, medians, rivals};

const REPEATS: usize = 100;

fn measure<B: Behaviour>(mut model: Model<B>) -> Result<()> {
    // Few enough to stay in the cache: a testbench makes its pins, and does not fetch them.
    let steps = rivals::steps(B::SPEC, Legality::Legal, 4);
    let pins: Vec<_> = steps.iter().map(|&levels| B::Pins::unpack(levels)).collect();
    let [seconds] = medians(|| {
        let started = Instant::now();
        for &pins in std::iter::repeat_n(&pins, REPEATS).flatten() {
            // The compiler must assume that the testbench reads the model after every step.
            black_box(black_box(&mut model).step(pins).len());
        }
        Ok([started.elapsed().as_secs_f64() / REPEATS as f64])
    })?;
    println!(
        "| {} | {:.0} M |",
        model.spec().name,
        rivals::cycles(B::SPEC, &steps) / seconds / 1e6
    );
    Ok(())
}

pub fn report() -> Result<()> {
    println!("\n| Model alone | Cycles/s |\n|---|--:|");
    measure(Ks0678::new())?;
    measure(T6l79::new())?;
    measure(Jbt6l77::new())?;
    measure(Mn838896::new())?;
    measure(Tp6410::new())
}
