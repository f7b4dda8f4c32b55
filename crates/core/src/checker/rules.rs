//! The rules that only a whole run can break, and the user's say over any rule.

use super::pins::{OE, panel_pins};
use crate::chip::{Rule, Severity, Spec};
use crate::error::{Error, Result, find_name};

pub(crate) const UNKNOWN_LEVEL: Rule =
    Rule::error("unknown-level", "every control pin high or low after start-up").of_any_panel();
/// Broken by a run in which the controller never loads a line.
pub const NO_LINE_LOADED: Rule =
    Rule::error("no-line-loaded", "at least one line shifted in and loaded").of_any_panel();
pub(super) const NOTHING_SHOWN: Rule =
    Rule::error("nothing-shown", "at least one loaded line on the glass").of_any_panel();
pub(super) const DC_BALANCE: Rule =
    Rule::warning("dc-balance", "both polarities on each pixel, since DC damages liquid crystal")
        .of_any_panel();
pub(super) const GATE_OFFSET: Rule =
    Rule::warning("gate-offset", "a frame's first line on the first row").of_any_panel();
pub(super) const OE_INVERTED: Rule =
    Rule::warning("oe-inverted", "oe high while the columns hold a line").of_any_panel();

/// The chip's own rules, then those of a panel behind it.
pub fn all_rules(spec: &'static Spec) -> impl Iterator<Item = &'static Rule> {
    let has_gates = panel_pins(spec).any(|pin| pin.mask() == OE);
    (spec.rules())
        .chain([&UNKNOWN_LEVEL, &NO_LINE_LOADED, &NOTHING_SHOWN, &DC_BALANCE])
        .chain(spec.details().panel_side.settling.as_ref().map(|(rule, ..)| rule))
        .chain([&GATE_OFFSET, &OE_INVERTED].into_iter().filter(move |_| has_gates))
}

/// The rules that the user has made warnings, or errors.
#[derive(Clone, Debug, Default)]
pub(super) struct Policy(Vec<(&'static str, Severity)>);

impl Policy {
    pub fn set(&mut self, spec: &'static Spec, name: &str, severity: Severity) -> Result<()> {
        let mut names: Vec<_> = all_rules(spec).map(|rule| rule.name).collect();
        names.sort_unstable();
        names.dedup();
        let name = names[find_name("rule", name, names.iter().copied())?];
        if self.get(name).is_some_and(|chosen| chosen != severity) {
            return Err(Error::Invalid(format!("`{name}` is both allowed and denied; keep one")));
        }
        self.0.push((name, severity));
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<Severity> {
        self.0.iter().find(|(known, _)| *known == name).map(|&(_, severity)| severity)
    }
}
