//! Plays a recorded stimulus into the Rust models. `tests/python/recording.py` has the formats.
//!
//! It is built as a crate outside the checkout. Usage: `replay CHIP STIMULUS PNG`

use std::error::Error;

use lcdcosim::{Gamma, Panel, Time, Voltage, find_chip};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, chip, stimulus, png] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: replay CHIP STIMULUS PNG".into());
    };
    let spec = find_chip(chip)?;
    let (mut panel, gamma) = (Panel::new(spec, 2)?, Gamma::new(spec, &[])?);
    let (mut levels, mut first) = (spec.rest(), true);
    for line in std::fs::read_to_string(stimulus)?.lines() {
        let (word, number) = line.split_once(' ').ok_or("a line has two words")?;
        let number = number.parse()?;
        match word {
            "step" => {
                if std::mem::take(&mut first) {
                    panel.join(levels);
                }
                for violation in panel.apply(levels, Some(Time(number))) {
                    println!("{violation}");
                }
                println!("carry {}", u8::from(panel.cascade().carry()));
            }
            "show" => show(&panel, &gamma)?,
            pin => levels = spec.change(levels, &[(pin, number)])?,
        }
    }
    println!("lines {}", panel.lines());
    Ok(panel.picture().save_png(png)?)
}

fn show(panel: &Panel, gamma: &Gamma) -> lcdcosim::Result<()> {
    let chips = panel.cascade().chips();
    for chip in chips {
        for port in chip.spec().outputs {
            let value = chip.output(port.name)?;
            let lanes = value.lanes().map(|lane| format!(" {}", lane.map_or(-1, i32::from)));
            println!("{}{}", port.name, lanes.collect::<String>());
        }
    }
    let volts = chips.iter().flat_map(|chip| {
        let used = (0..chip.spec().channels).filter(|&channel| chip.uses_channel(channel));
        used.map(|channel| match chip.voltage(channel, gamma) {
            Voltage::Volts(volts) => format!(" {volts:.6}"),
            _ => " -".into(),
        })
    });
    println!("volts{}", volts.collect::<String>());
    Ok(())
}
