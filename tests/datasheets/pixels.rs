//! In a cascade, each pixel reaches its own output, in both directions.

use crate::bench::benches;
use crate::send::{Stn, TFT_ROWS, random_codes, random_dots};

#[test]
fn every_tft_pixel_reaches_its_output() {
    for row in &TFT_ROWS {
        for mut bench in benches(row.chip, row.chips) {
            for (seed, forward) in [(1, true), (2, false), (3, false), (4, true)] {
                let codes = random_codes(seed, row.pixels);
                row.send(&mut *bench, forward, &codes);
                for (chip, share) in codes.chunks(codes.len() / row.chips).enumerate() {
                    let mut outputs = bench.read(chip, "dac_code");
                    outputs.drain(row.unused.clone());
                    let share: Vec<_> = share.iter().copied().map(Some).collect();
                    assert_eq!(
                        outputs, share,
                        "{} {} chip {chip}, {forward}",
                        row.chip, row.straps
                    );
                }
            }
        }
    }
}

#[test]
fn every_dot_of_320_by_240_reaches_its_tp6410_output() {
    let picture = random_dots(5, 320, 240);
    for (forward, bus_bits) in [(true, 4), (true, 8), (false, 4), (false, 8)] {
        let stn = Stn { forward, bus_bits, ..Stn::of(240) };
        for mut bench in benches("tp6410", 2) {
            stn.power_up(&mut *bench);
            stn.frame(&mut *bench, &picture, &mut |_, _| {});
            stn.frame(&mut *bench, &[], &mut |bench, line| {
                let rows = &picture[4 * (line % 60)..][..4];
                for chip in 0..2 {
                    let dots = rows.iter().flat_map(|row| &row[160 * chip..][..160]);
                    let dots: Vec<_> = dots.map(|&lit| Some(lit.into())).collect();
                    assert_eq!(
                        bench.read(chip, "latch_q"),
                        dots,
                        "{stn:?} chip {chip} line {line}"
                    );
                }
            });
        }
    }
}
