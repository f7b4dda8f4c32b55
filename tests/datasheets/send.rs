//! Pictures, and a controller that sends them as the datasheets ask.

use std::ops::Range;

use crate::bench::Bench;

/// A row of TFT drivers, as the datasheets size it.
pub struct TftRow {
    pub chip: &'static str,
    pub chips: usize,
    pub ports: usize,
    pub straps: &'static str,
    /// The channels of each chip that are not used, counted from 0.
    pub unused: Range<usize>,
    pub pixels: usize,
}

const fn mn838896(straps: &'static str, unused: Range<usize>, pixels: usize) -> TftRow {
    TftRow { chip: "mn838896", chips: 3, ports: 3, straps, unused, pixels }
}

pub const TFT_ROWS: [TftRow; 7] = [
    TftRow { chip: "ks0678", chips: 10, ports: 6, straps: "", unused: 0..0, pixels: 1400 },
    TftRow { chip: "t6l79", chips: 8, ports: 6, straps: "", unused: 0..0, pixels: 1024 },
    TftRow { chip: "jbt6l77", chips: 4, ports: 3, straps: "", unused: 0..0, pixels: 320 },
    mn838896("mode1=1 mode2=1", 0..0, 3 * 136),
    mn838896("mode1=1 mode2=0", 3 * 66..3 * 70, 3 * 132),
    mn838896("mode1=0 mode2=1", 3 * 62..3 * 74, 3 * 124),
    mn838896("mode1=0 mode2=0", 3 * 60..3 * 76, 3 * 120),
];

impl TftRow {
    /// Shifts in and loads one line of codes, given from the left of the panel.
    pub fn send(&self, bench: &mut dyn Bench, forward: bool, codes: &[u8]) {
        let start = if forward { "start" } else { "reverse_start" };
        bench.run(&format!("{} direction={}", self.straps, u8::from(forward)));
        bench.run(&format!("{start}=1 clock {start}=0"));
        let mut groups: Vec<_> = codes.chunks(self.ports).collect();
        if !forward {
            groups.reverse();
        }
        for group in groups {
            shift(bench, group.iter().rfold(0, |bus, &code| bus << 6 | u64::from(code)));
        }
        bench.run("clock*2 load=1 clock*3 load=0 clock*2");
    }
}

fn shift(bench: &mut dyn Bench, data: u64) {
    let clock = bench.spec().clock().name;
    bench.step(&[("d", data)]);
    bench.step(&[(clock, 1)]);
    bench.step(&[(clock, 0)]);
}

/// How a controller drives a row of TP6410s.
#[derive(Clone, Copy, Debug)]
pub struct Stn {
    pub forward: bool,
    pub bus_bits: usize,
    pub halved: bool,
    pub lines: usize,
}

impl Stn {
    pub const fn of(lines: usize) -> Self {
        Self { forward: true, bus_bits: 8, halved: false, lines }
    }

    /// Sets the straps, and spends the two dark frames in which the chips learn the frame length.
    pub fn power_up(self, bench: &mut dyn Bench) {
        let [shl, bsel, lsel] = [self.forward, self.bus_bits == 8, self.halved].map(u8::from);
        bench.run(&format!("shl={shl} bsel={bsel} lsel={lsel} doff_n=0"));
        self.frame(bench, &[], &mut |_, _| {});
        self.frame(bench, &[], &mut |_, _| {});
        bench.run("doff_n=1");
    }

    /// One frame, with no data if `picture` is empty. `look` gets the line of each `lp`, from 0.
    pub fn frame(
        self,
        bench: &mut dyn Bench,
        picture: &[Vec<bool>],
        look: &mut dyn FnMut(&dyn Bench, usize),
    ) {
        for line in 0..self.lines {
            let mut pixels = picture.get(line).cloned().unwrap_or_default();
            if !self.forward {
                pixels.reverse();
            }
            for word in pixels.chunks(self.bus_bits) {
                shift(bench, word.iter().fold(0, |bus, &lit| bus << 1 | u64::from(lit)));
            }
            bench
                .step(&[("yd", (line == 0).into()), ("ca", (line % (self.lines / 4) == 0).into())]);
            for _ in 0..if self.halved { 2 } else { 1 } {
                bench.step(&[("lp", 1)]);
                bench.step(&[("lp", 0)]);
                bench.step(&[("yd", 0), ("ca", 0)]);
                look(bench, line);
            }
        }
    }
}

/// Numbers with no pattern, the same for each seed (SplitMix64).
pub fn random(mut seed: u64) -> impl FnMut() -> u64 {
    move || {
        seed = seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (seed ^ seed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }
}

pub fn random_codes(seed: u64, pixels: usize) -> Vec<u8> {
    std::iter::repeat_with(random(seed)).map(|bits| bits as u8 % 64).take(3 * pixels).collect()
}

pub fn drawn(
    width: usize,
    height: usize,
    mut lit: impl FnMut(usize, usize) -> bool,
) -> Vec<Vec<bool>> {
    (0..height).map(|y| (0..width).map(|x| lit(x, y)).collect()).collect()
}

pub fn random_dots(seed: u64, width: usize, height: usize) -> Vec<Vec<bool>> {
    let mut next = random(seed);
    drawn(width, height, |_, _| next() & 1 == 1)
}
