//! Drives four T6L79s by pin name, with the AC table checked, and writes the picture as a PNG.
//!
//! Usage: `cargo run --no-default-features --example panel [FILE.png]`

use std::error::Error;

use lcdcosim::{Panel, Time, find_chip};

const WIDTH: u64 = 512;
const HEIGHT: u64 = 64;

/// Three codes, red lowest.
fn pixel(x: u64, y: u64) -> u64 {
    (x / 8) | y << 6 | (63 - x / 8) << 12
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut panel = Panel::new(find_chip("t6l79")?, 4)?;
    let mut now_ns = 0;
    let mut clock = |pins: &[(&str, u64)]| -> Result<(), Box<dyn Error>> {
        for changes in [&[pins, &[("cph", 0)]].concat()[..], &[("cph", 1)]] {
            now_ns += 15;
            if let [violation, ..] = panel.set(changes, Some(Time::from_ns(now_ns)))? {
                return Err(violation.to_string().into());
            }
        }
        Ok(())
    };

    for y in 0..HEIGHT {
        clock(&[("dio_i", 1), ("pol", y % 2)])?;
        for x in (0..WIDTH).step_by(2) {
            clock(&[("dio_i", 0), ("d", pixel(x, y) | pixel(x + 1, y) << 18)])?;
        }
        for load in [0, 1, 1, 1, 0] {
            clock(&[("load", load)])?;
        }
    }

    let path = std::env::args_os().nth(1).unwrap_or("gradient.png".into());
    let picture = panel.picture();
    picture.save_png(&path)?;
    println!("{}: {} x {} pixels", path.display(), picture.width(), picture.height());
    Ok(())
}
