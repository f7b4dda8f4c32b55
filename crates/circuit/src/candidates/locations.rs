//! Candidate invariants that say where a design keeps each bit of data, if that depends on the position.
//!
//! In a line store that shifts, the bit of one channel is in another register after each clock. A solver is
//! slow to learn such a chain, but a walk with random data shows it.

use std::collections::BTreeMap;

use crate::gates::{Circuit, HIGH};
use crate::survey::{LANES, Walk, by_lane, is_set};
use crate::words::Word;

/// The frames that are looked at, in whole lines and at the least.
const LINES: usize = 12;
const LEAST_FRAMES: usize = 1500;
/// A register that agreed with a bit fewer times than this at one position may have done so by chance.
const LEAST_SAMPLES: u32 = 40;
/// The most pairs of a bit of the model and a register of the design.
const MOST_PAIRS: usize = 1 << 19;

/// What was seen of the design's registers at one position, while one bit of the model was known.
#[derive(Clone)]
struct Sightings {
    samples: u32,
    /// One bit for each register: whether it has differed from the model's bit.
    differs: Vec<u64>,
}

/// For each bit of the model that has no fixed place, signals that rise if it is not where it was seen.
///
/// `walk` must give the bus random levels. The candidates are added to `circuit`, a copy of the walk's.
pub fn guess(circuit: &mut Circuit, walk: &Walk) -> Word {
    let (roles, cone) = (walk.roles, walk.circuit.cone(walk.obligations.iter().copied()));
    let in_cone =
        |word: &Word| -> Word { word.iter().copied().filter(|it| cone[it.node()]).collect() };
    let (edge, registers) = (in_cone(&roles.position), in_cone(&roles.design_data));
    let position: Word = edge.iter().copied().chain(in_cone(&roles.straps)).take(64).collect();
    let mut bits = roles.reference_data.clone();
    bits.retain(|&(bit, known)| known != HIGH && cone[bit.node()]);
    if edge.is_empty() || bits.len() * registers.len() > MOST_PAIRS {
        return Word::new();
    }

    let blank = Sightings { samples: 0, differs: vec![0; registers.len().div_ceil(64)] };
    let mut rows = BTreeMap::<u64, Vec<Sightings>>::new();
    walk.first_frames(LEAST_FRAMES.max(LINES << edge.len()), &mut |simulator| {
        let [positions, levels] =
            [&position, &registers].map(|word| by_lane(word, |it| simulator.get(it)));
        for lane in 0..LANES {
            let row =
                rows.entry(positions[0][lane]).or_insert_with(|| vec![blank.clone(); bits.len()]);
            for (seen, &(bit, known)) in row.iter_mut().zip(&bits) {
                if simulator.get(known) >> lane & 1 == 1 {
                    let level = (simulator.get(bit) >> lane & 1).wrapping_neg();
                    let words = seen.differs.iter_mut().zip(&levels);
                    words.for_each(|(differs, block)| *differs |= block[lane] ^ level);
                    seen.samples += 1;
                }
            }
        }
    });

    let mut candidates = Word::new();
    for (index, &(bit, known)) in bits.iter().enumerate() {
        let sightings = || rows.iter().map(|(&position, row)| (position, &row[index]));
        let stays_in = |register| sightings().all(|(_, seen)| !is_set(&seen.differs, register));
        if (0..registers.len()).any(stays_in) {
            continue;
        }
        // Standby has the most odd moments, so a wrong guess about it is kept apart from the others.
        for in_standby in [false, true] {
            let mut places = BTreeMap::<usize, Vec<u64>>::new();
            for (position, seen) in sightings().filter(|(_, seen)| seen.samples >= LEAST_SAMPLES) {
                let is_due = in_standby == (position & ((1 << edge.len()) - 1) == 0);
                let holders =
                    (0..registers.len()).filter(|&it| is_due && !is_set(&seen.differs, it));
                holders.for_each(|register| places.entry(register).or_default().push(position));
            }
            let strays = places.into_iter().map(|(register, positions)| {
                let is_there = circuit.is_among(&position, &positions);
                let differs = circuit.xor(bit, registers[register]);
                circuit.and(is_there, differs)
            });
            let strays: Word = strays.collect();
            let has_strayed = circuit.any(strays.iter().copied());
            candidates.extend((!strays.is_empty()).then(|| circuit.and(known, has_strayed)));
        }
    }
    candidates
}
