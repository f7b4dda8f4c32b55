//! Guesses which registers of a design hold the reference's data, from their histories in a run.

use std::collections::HashMap;

use super::miter::{Miter, RegisterPair};
use super::routes::FrameRequest;
use lcdcosim_circuit::HIGH;
use lcdcosim_circuit::mixed;
use lcdcosim_circuit::simulator::{Simulator, lanes};
use lcdcosim_core::interrupt;

const MOST_UNPAIRED_BITS: usize = 2;

/// A run that shows every data register of a chip at work.
pub struct PairingRun {
    /// Writes every register.
    pub warm_up: Vec<FrameRequest>,
    /// Moves data between them.
    pub watched: Vec<FrameRequest>,
    /// The pins that take random levels, in each of 64 runs side by side.
    pub noisy: u64,
}

impl Miter<'_> {
    /// Each register with its own twin, for two copies of one machine.
    pub fn twins(&self) -> Vec<RegisterPair> {
        let twin =
            |register| RegisterPair { reference: register, design: register, is_inverted: false };
        (0..self.states[0].len()).map(twin).collect()
    }

    /// Whether each of the reference's data registers that a compared port depends on is in one of `pairs`.
    pub(super) fn pairs_all_data(&self, pairs: &[RegisterPair]) -> bool {
        let (cone, mut is_due) = (self.circuit.cone([self.differs]), self.is_data.clone());
        pairs.iter().for_each(|pair| is_due[pair.reference] = false);
        // A register of one bit, such as a polarity, costs little if it is left out.
        let due =
            is_due.iter().zip(&self.states[0]).filter(|(is_due, it)| **is_due && cone[it.node()]);
        due.count() <= MOST_UNPAIRED_BITS
    }

    /// The registers of the design that follow a data register of the reference throughout `pairing_run`.
    pub fn guess_pairs(&self, pairing_run: &PairingRun) -> Vec<RegisterPair> {
        let mut rng = fastrand::Rng::with_seed(0);
        let roots = self.states.iter().flatten().copied().chain(self.frames.roots());
        let mut simulator = Simulator::new(&self.circuit, &roots.collect::<Vec<_>>(), &mut |_| 0);
        let mut play = |simulator: &mut Simulator, &request: &FrameRequest| {
            self.frames.ask(simulator, request);
            self.frames.choosers(pairing_run.noisy).for_each(|pin| simulator.set(pin, rng.u64(..)));
            simulator.advance()
        };
        let unless_stopped = |_: &&FrameRequest| !interrupt::requested();
        for request in pairing_run.warm_up.iter().take_while(unless_stopped) {
            play(&mut simulator, request);
        }

        // A history is taken with lane 0 starting low, so that an inverted copy has the same one.
        let (mut histories, mut starts_high) = (HashMap::new(), HashMap::new());
        for &state in self.states.iter().flatten() {
            starts_high.insert(state, simulator.is_high(state));
            histories.insert(state, mixed(0, simulator.get(state.is(!starts_high[&state]))));
        }
        for (frame, request) in (1..).zip(pairing_run.watched.iter().take_while(unless_stopped)) {
            for (state, levels) in play(&mut simulator, request) {
                if let Some(history) = histories.get_mut(&state) {
                    *history = mixed(mixed(*history, frame), levels ^ lanes(starts_high[&state]));
                }
            }
        }

        let data = (0..self.known.len()).filter(|&register| self.known[register] != HIGH);
        let mut by_history: HashMap<_, _> =
            data.map(|register| (histories[&self.states[0][register]], register)).collect();
        by_history.remove(&mixed(0, 0));
        let pair = |(design, state)| {
            let reference = *by_history.get(&histories[state])?;
            let is_inverted = starts_high[state] != starts_high[&self.states[0][reference]];
            Some(RegisterPair { reference, design, is_inverted })
        };
        self.states[1].iter().enumerate().filter_map(pair).collect()
    }
}
