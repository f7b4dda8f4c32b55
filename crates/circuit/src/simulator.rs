//! Runs a circuit frame by frame, in 64 lanes at once. Only what a change reaches is evaluated.

use std::rc::Rc;

use super::gates::{Circuit, Node, Readers, Signal};

#[derive(Clone)]
pub struct Simulator<'a> {
    circuit: &'a Circuit,
    readers: Rc<Readers>,
    levels: Vec<u64>,
    /// One bit a node: a source has changed since it was last looked at.
    stale: Vec<u64>,
    /// The states whose next value may have changed.
    due: Vec<usize>,
}

impl<'a> Simulator<'a> {
    /// Frame 0 of what `roots` depend on. Inputs have the levels that `input` gives until they are set.
    pub fn new(
        circuit: &'a Circuit,
        roots: &[Signal],
        input: &mut dyn FnMut(Signal) -> u64,
    ) -> Self {
        let cone = circuit.cone(roots.iter().copied());
        let (readers, nodes) =
            (Rc::new(Readers::new(circuit, |node| cone[node])), circuit.nodes.len());
        let (levels, stale) = (vec![0; nodes], vec![0; nodes.div_ceil(64)]);
        let mut simulator = Self { circuit, readers, levels, stale, due: Vec::new() };
        for node in (1..nodes).filter(|&node| cone[node]) {
            simulator.levels[node] = match circuit.nodes[node] {
                Node::Input => input(Signal::of(node)),
                Node::State { first, .. } => {
                    simulator.due.push(node);
                    simulator.get(first)
                }
                gate => gate.evaluate(|source| simulator.get(source)),
            };
        }
        simulator
    }

    /// Valid after [`settle`](Self::settle), for a signal that the roots depend on.
    pub fn get(&self, signal: Signal) -> u64 {
        self.levels[signal.node()] ^ if signal.is_plain() { 0 } else { u64::MAX }
    }

    /// The level in lane 0.
    pub fn is_high(&self, signal: Signal) -> bool {
        self.get(signal) & 1 == 1
    }

    pub fn set(&mut self, input: Signal, levels: u64) {
        self.change(input.node(), if input.is_plain() { levels } else { !levels });
    }

    fn change(&mut self, node: usize, levels: u64) {
        if std::mem::replace(&mut self.levels[node], levels) != levels {
            for &reader in self.readers.of(node) {
                self.stale[reader as usize / 64] |= 1 << (reader % 64);
            }
        }
    }

    pub fn settle(&mut self) {
        for word in 0..self.stale.len() {
            while self.stale[word] != 0 {
                let node = 64 * word + self.stale[word].trailing_zeros() as usize;
                self.stale[word] &= self.stale[word] - 1;
                match self.circuit.nodes[node] {
                    Node::State { .. } => self.due.push(node),
                    gate => self.change(node, gate.evaluate(|source| self.get(source))),
                }
            }
        }
    }

    /// Goes to the next frame, and returns the states that changed with their new levels.
    pub fn advance(&mut self) -> Vec<(Signal, u64)> {
        // A state may come before its next value, so the first pass can leave states marked.
        self.settle();
        self.settle();
        let mut due = std::mem::take(&mut self.due);
        due.sort_unstable();
        due.dedup();
        let next = |state| (state, self.get(self.circuit.next(state)));
        let moves = due.into_iter().map(Signal::of).map(next);
        let moves: Vec<_> = moves.filter(|&(state, next)| self.get(state) != next).collect();
        moves.iter().for_each(|&(state, next)| self.change(state.node(), next));
        moves
    }
}

/// A level in every lane.
pub fn lanes(level: bool) -> u64 {
    if level { u64::MAX } else { 0 }
}
