//! The rule that the ladder must be on for some lines before grey output.
//!
//! Only the loads of those lines are counted, which asks a little less than the model does.

use lcdcosim_circuit::{Circuit, Signal};

use super::age::Age;

/// What the next clock edge would see.
#[derive(Clone, Copy)]
pub(super) struct AtEdge {
    pub is_ladder_off: Signal,
    /// Whether it is the first edge to follow a load, or is the load itself.
    pub loads: Signal,
    /// Whether a pin other than the load turns the outputs off.
    pub are_outputs_off: Signal,
    /// The format of the outputs after that load.
    pub is_binary: Signal,
}

pub(super) struct WarmUp {
    edge: AtEdge,
    lines: Age,
    /// What the last edge saw of `are_outputs_off`, and what stands for that until the first.
    were_off: Signal,
    were_off_at_first: Signal,
    /// Whether a clock edge would break the rule.
    pub is_broken: Signal,
}

impl WarmUp {
    pub fn new(circuit: &mut Circuit, least: u32, edge: AtEdge, were_off_at_first: bool) -> Self {
        let were_off_at_first = Signal::constant(were_off_at_first);
        let (lines, were_off) = (Age::long_ago(circuit, least), circuit.state(were_off_at_first));
        let at_the_edge = lines.older_if(circuit, edge.loads).zero_if(circuit, edge.is_ladder_off);
        let begins = circuit.or(edge.loads, were_off);
        let is_cold = !at_the_edge.is_at_least(least);
        let is_broken = circuit.all([begins, !edge.are_outputs_off, !edge.is_binary, is_cold]);
        Self { edge, lines, were_off, were_off_at_first, is_broken }
    }

    /// Ends the frame, in which `clock` says whether the edge was made.
    pub fn close(self, circuit: &mut Circuit, clock: Signal, is_reset: Signal) {
        let loads = circuit.and(clock, self.edge.loads);
        let next = self.lines.older_if(circuit, loads).long_ago_if(circuit, is_reset);
        let next = next.zero_if(circuit, self.edge.is_ladder_off);
        self.lines.will_be(circuit, &next);
        let next = circuit.choose(clock, self.edge.are_outputs_off, self.were_off);
        let next = circuit.choose(is_reset, self.were_off_at_first, next);
        circuit.set_next(self.were_off, next);
    }
}
