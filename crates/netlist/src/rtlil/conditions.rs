//! The conditions of a design: each `if`, item of a `case`, `?:`, comparison and logical operator.

use std::collections::BTreeMap;

use super::gates::{Gates, Made};
use lcdcosim_circuit::{LOW, Signal};
use lcdcosim_sim::transcript::TRANSCRIPT;

/// Cells whose result is true or false. The bitwise ones count if they are one bit wide.
const PREDICATES: [&str; 17] = [
    "$eq",
    "$ne",
    "$eqx",
    "$nex",
    "$lt",
    "$le",
    "$gt",
    "$ge",
    "$logic_and",
    "$logic_or",
    "$logic_not",
    "$reduce_and",
    "$reduce_or",
    "$reduce_bool",
    "$and",
    "$or",
    "$not",
];

impl<'a> Gates<'a> {
    /// The place of each condition, with whether it is true and whether it is false.
    ///
    /// As in line coverage, all the copies that loops and instances make of one condition count as one.
    pub(super) fn conditions(&mut self) -> Made<Vec<(&'a str, [Signal; 2])>> {
        let (flat, mut copies) = (self.flat, Vec::new());
        for (index, branch) in flat.branches.iter().enumerate() {
            if branch.place.starts_with(TRANSCRIPT) && !branch.patterns.is_empty() {
                let earlier = |case: &u32| flat.branches[*case as usize].after;
                let item = std::iter::successors(branch.after, earlier).count();
                copies.push(((branch.place, "switch", item), self.branch(index as u32)?));
            }
        }
        for cell in flat.cells.iter().filter(|cell| cell.place.starts_with(TRANSCRIPT)) {
            let bit = match (cell.kind, cell.port("Y")) {
                ("$mux", _) => cell.port("S")[0],
                ("$and" | "$or" | "$not", [_, _, ..]) => continue,
                (kind, [result, ..]) if PREDICATES.contains(&kind) => *result,
                _ => continue,
            };
            let holds = self.bit(bit)?;
            copies.push(((cell.place, cell.kind, 0), [holds, !holds]));
        }
        let mut conditions = BTreeMap::new();
        // A copy that is decided at elaboration is no choice of the circuit's.
        for (key, ways) in copies.into_iter().filter(|(_, ways)| !ways.contains(&LOW)) {
            let known = conditions.entry(key).or_insert([LOW; 2]);
            *known = [0, 1].map(|way| self.circuit.or(known[way], ways[way]));
        }
        Ok(conditions.into_iter().map(|((place, ..), ways)| (place, ways)).collect())
    }
}
