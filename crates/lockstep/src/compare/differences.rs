//! Gathers differences a cache line at a time, with one branch at the end for all of them.

use std::hint::black_box;

use lcdcosim_core::signal::CacheLine;

/// A port's lines in the design and in the model, and which of their bits the model knows.
pub(super) type Sides<'a> = [&'a [CacheLine]; 3];

/// The compiler keeps it in vector registers.
#[derive(Default)]
pub(super) struct Differences([u64; 8]);

impl Differences {
    #[inline(always)]
    pub fn any(&self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) != 0
    }

    #[inline(always)]
    pub fn add_line(&mut self, actual: &CacheLine, expected: &[u64; 8], known: &[u64; 8]) {
        for (at, found) in self.0.iter_mut().enumerate() {
            *found |= (actual.0[at] ^ expected[at]) & known[at];
        }
    }

    /// Compares three ports of one length, in one loop. The known bits count only if `MASKED`.
    #[inline(always)]
    pub fn add_ports<const MASKED: bool>(&mut self, ports: [Sides; 3]) {
        // The loop is unrolled for a chip of up to 4,096 bits a register.
        match ports[0][1].len() {
            length if MASKED => self.add_first::<true>(length, ports),
            3 => self.add_first::<false>(3, ports),
            4 => self.add_first::<false>(4, ports),
            5 => self.add_first::<false>(5, ports),
            6 => self.add_first::<false>(6, ports),
            7 => self.add_first::<false>(7, ports),
            8 => self.add_first::<false>(8, ports),
            length => self.add_first::<false>(length, ports),
        }
    }

    #[inline(always)]
    fn add_first<'a, const MASKED: bool>(&mut self, length: usize, ports: [Sides<'a>; 3]) {
        let lines = |[actual, expected, known]: Sides<'a>| {
            let known = if MASKED { known } else { expected };
            actual[..length].iter().zip(&expected[..length]).zip(&known[..length])
        };
        for ((first, second), third) in lines(ports[0]).zip(lines(ports[1])).zip(lines(ports[2])) {
            for ((actual, expected), known) in [first, second, third] {
                self.add_line(actual, &expected.0, if MASKED { &known.0 } else { &[!0; 8] });
            }
            Self::keep_loop();
        }
    }

    /// Keeps the compiler from vectorising across the turns of a loop, which is three times as slow.
    #[inline(always)]
    pub fn keep_loop() {
        black_box(());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn differs(add: impl FnOnce(&mut Differences)) -> bool {
        let mut differences = Differences::default();
        add(&mut differences);
        differences.any()
    }

    #[test]
    fn any_known_bit_of_any_line_of_any_port_makes_a_difference() {
        let zeros = [CacheLine::default(); 3];
        for (port, bit) in (0..3).flat_map(|port| (0..3 * 512).map(move |bit| (port, bit))) {
            let mut one = zeros;
            one[bit / 512].0[bit % 512 / 64] = 1 << (bit % 64);
            let others = one.map(|line| CacheLine(line.0.map(|word| !word)));
            let ports = |known| {
                let mut ports = [[&zeros[..]; 3]; 3];
                ports[port] = [&one, &zeros, known];
                ports
            };
            let found = [
                differs(|it| it.add_ports::<false>(ports(&[]))),
                differs(|it| it.add_ports::<true>(ports(&one))),
                differs(|it| it.add_ports::<true>(ports(&others))),
            ];
            assert_eq!(found, [true, true, false], "bit {bit} of port {port}");
        }
    }
}
