//! The gates of a process: which of its branches are taken, and which assignment then counts.

use super::flat::{Flat, NetSource};
use super::gates::{Gates, Made};
use super::parse::SigBit;
use lcdcosim_circuit::{HIGH, LOW, Signal};

impl Flat<'_> {
    /// Adds `branch` to the branches in which a net is sure to be assigned, and then each branch
    /// round it that this completes. Returns false if the net was sure to be assigned there already.
    ///
    /// slang opens every process by giving a variable its own value. Where later assignments cover
    /// every path, that must not be taken for a latch.
    fn cover(&self, mut branch: u32, covered: &mut Vec<u32>) -> bool {
        let of = |branch: u32| &self.branches[branch as usize];
        let mut enclosing = std::iter::successors(Some(branch), |&inner| of(inner).within);
        if enclosing.any(|branch| covered.contains(&branch)) {
            return false;
        }
        loop {
            covered.push(branch);
            let mut cases = std::iter::successors(of(branch).default, |&case| of(case).after);
            let is_complete =
                of(branch).default.is_some() && cases.all(|case| covered.contains(&case));
            match of(branch).within {
                Some(outer) if is_complete => branch = outer,
                _ => return true,
            }
        }
    }
}

impl Gates<'_> {
    /// The last assignment whose branch is taken. Yosys reads the net only where there is one.
    pub(super) fn assigned(&mut self, drivers: &[NetSource]) -> Made<Signal> {
        let (mut live, mut overwritten) = (Vec::new(), Vec::new());
        for &driver in drivers.iter().rev() {
            let NetSource::Branch { branch, from } = driver else { continue };
            if !self.flat.cover(branch, &mut overwritten) {
                continue;
            }
            match self.branch(branch)?[0] {
                LOW => {}
                taken => live.push((taken, from)),
            }
            if live.last().is_some_and(|&(taken, _)| taken == HIGH) {
                break;
            }
        }
        let first = self.bit(live.pop().map_or(SigBit::Undefined, |(_, from)| from))?;
        live.into_iter().rev().try_fold(first, |otherwise, (taken, from)| {
            let value = self.bit(from)?;
            Ok(self.circuit.choose(taken, value, otherwise))
        })
    }

    /// Whether a branch is taken, and whether its switch goes past it.
    pub(super) fn branch(&mut self, index: u32) -> Made<[Signal; 2]> {
        if let Some(known) = self.branches[index as usize] {
            return Ok(known);
        }
        let branch = &self.flat.branches[index as usize];
        let reached = match (branch.after, branch.within) {
            (Some(earlier), _) => self.branch(earlier)?[1],
            (None, Some(outer)) => self.branch(outer)?[0],
            (None, None) => HIGH,
        };
        let mut fits = Signal::constant(branch.patterns.is_empty());
        for pattern in branch.patterns.iter().filter(|_| reached != LOW) {
            let pairs = branch.signal.iter().copied().zip(pattern.iter().copied());
            let (signal, pattern): (Vec<_>, Vec<_>) =
                pairs.filter(|&(a, b)| a != SigBit::Any && b != SigBit::Any).unzip();
            let (signal, pattern) = (self.word(&signal)?, self.word(&pattern)?);
            let equal = self.circuit.equal(&signal, &pattern);
            fits = self.circuit.or(fits, equal);
        }
        let outcomes = [fits, !fits].map(|outcome| self.circuit.and(reached, outcome));
        self.branches[index as usize] = Some(outcomes);
        Ok(outcomes)
    }
}
