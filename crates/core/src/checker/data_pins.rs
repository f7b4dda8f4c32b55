//! What the data pins themselves show: `data-on-edge`, `unknown-data`, and a pin that never moves.

use super::glass::{Findings, PanelView};
use super::pins::pin_names;
use super::rules::DATA_ON_EDGE;
use super::startup::Transition;
use crate::chip::Spec;

/// Fewer changes at the active edge than this may be chance.
const FEWEST_AT_EDGE: u64 = 8;

/// Where in the clock's period the data changes.
#[derive(Clone, Debug, Default)]
pub(super) struct DataEdges {
    has_changed: bool,
    /// The clock periods in which the data changed.
    busy: u64,
    /// The changes in the step of an active edge, and in that of the other edge.
    at_active: u64,
    at_other: u64,
}

impl DataEdges {
    #[inline]
    pub fn step(&mut self, view: PanelView, transition: &Transition) {
        let changes = transition.changed(view.roles.data);
        self.has_changed |= changes;
        if transition.clocked {
            self.busy += u64::from(std::mem::take(&mut self.has_changed));
            self.at_active += u64::from(changes);
        } else {
            self.at_other += u64::from(changes && transition.changed(view.roles.clock));
        }
    }

    /// In a simulation with no delays, a change in the edge's own step comes after the edge.
    pub fn judge(&self, view: PanelView, findings: &mut Findings) {
        let Self { busy, at_active, at_other, .. } = *self;
        let is_sampled = view.setup.is_sampled || view.setup.checks.resolution.0 > 0;
        if !is_sampled || at_active < FEWEST_AT_EDGE || 4 * at_active < busy {
            return;
        }
        let (clock, rises) = (view.roles.clock, view.roles.edges.rising & view.roles.clock != 0);
        let [active, other] = if rises { ["rising", "falling"] } else { ["falling", "rising"] };
        let advice = match 50 * at_other <= busy {
            true => format!("the {other} edge would be clean, so invert the clock"),
            false => "move the data away from that edge, or sample faster".into(),
        };
        let seen = format!(
            "{at_active} of {busy} changes of the data fell in the same sample as the {active} edge \
             of {}; {advice}",
            pin_names(view.cascade.spec(), clock)
        );
        findings.ledger.defer(&DATA_ON_EDGE, seen);
    }
}

/// Some bits of the data bus, as `d[17], d[5:0]`, or by their ports' names where each is one bit.
pub(super) fn bit_names(spec: &Spec, mut bits: u64) -> String {
    let has_names = spec.code_bits() == 1 && spec.data_ports[0] != "D0";
    let mut names = Vec::new();
    while bits != 0 {
        let low = bits.trailing_zeros();
        let length = if has_names { 1 } else { (bits >> low).trailing_ones() };
        names.push(match length {
            _ if has_names => format!("d[{low}] ({})", spec.data_ports[low as usize]),
            1 => format!("d[{low}]"),
            _ => format!("d[{}:{low}]", low + length - 1),
        });
        bits &= u64::MAX << (low + length);
    }
    names.reverse();
    names.join(", ")
}

/// Names the data pins that had one level throughout, if others moved.
pub(super) fn still_pins(view: PanelView, known: u64, moved: u64) -> Option<String> {
    let (spec, data) = (view.cascade.spec(), view.roles.data_in_use(view.cascade));
    let still = data & known & !moved & !view.setup.tied;
    (still != 0 && moved & data != 0).then(|| {
        format!(
            "{} never moved, while the other data pins did; unless the picture is so, check the wiring",
            bit_names(spec, still)
        )
    })
}
