//! Loads a grey ramp into one KS0678 through its typed pins, and prints some output voltages.

use lcdcosim::{Chip, Gamma, Ks0678, Ks0678Pins, Voltage};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut chip = Ks0678::new();
    let idle = Ks0678Pins { pol: true, ..Ks0678Pins::default() };
    let start = Ks0678Pins { dio1_i: true, ..idle };
    // The same code on all six ports.
    let data = (0..70).map(|group| Ks0678Pins { d: group.min(63) * 0o01_01_01_01_01_01, ..idle });
    let load = Ks0678Pins { clk1: true, ..idle };

    for pins in [start].into_iter().chain(data).chain([idle, load, idle]) {
        for clk2 in [false, true] {
            if let [violation, ..] = chip.step(Ks0678Pins { clk2, ..pins }) {
                return Err(violation.to_string().into());
            }
        }
    }

    let gamma = Gamma::new(chip.spec(), &[("VGMA1", 7.8), ("VGMA10", 0.2)])?;
    for channel in [0, 1, 192, 193, 418, 419] {
        let name = chip.spec().channel_name(channel);
        match (chip.code(channel), chip.voltage(channel, &gamma)) {
            (Some(code), Voltage::Volts(volts)) => println!("{name}: code {code}, {volts:.3} V"),
            _ => return Err(format!("{name} is not driven").into()),
        }
    }
    Ok(())
}
