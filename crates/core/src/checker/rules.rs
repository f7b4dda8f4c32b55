//! The rules that only a whole run can break, and the user's say over any rule.

use super::pins::{OE, panel_pins};
use crate::chip::{Rule, Severity, Spec};
use crate::description::{OutputKind, Rows};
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

pub(super) const LINE_LENGTH: Rule = Rule::warning(
    "line-length",
    "a whole line before each load, or the picture is displaced or has a stale edge",
)
.of_any_panel();
pub(super) const LINE_LOST: Rule = Rule::warning(
    "line-lost",
    "each line of data taken and loaded, or rows are missing or repeated",
)
.of_any_panel();
pub(super) const LIT_WHILE_SWITCHING: Rule = Rule::warning(
    "lit-while-switching",
    "the outputs off while the address or the latch changes, or a row has a ghost of another",
)
.of_any_panel();
pub(super) const DATA_ON_EDGE: Rule = Rule::warning(
    "data-on-edge",
    "data steady at the clock's active edge, or pixels sparkle or move one place",
)
.of_any_panel();
pub(super) const UNKNOWN_DATA: Rule =
    Rule::warning("unknown-data", "every shown pixel from known data, or it may have any colour")
        .of_any_panel();

/// The chip's own rules, then those of a panel behind it.
pub fn all_rules(spec: &'static Spec) -> impl Iterator<Item = &'static Rule> {
    let (side, chip) = (&spec.details().panel_side, spec.description());
    let has = |output| chip.is_some_and(|chip| chip.output == output);
    let has_gates = chip.is_some_and(|chip| {
        matches!(chip.panel.rows, Rows::Shifted(_)) && chip.panel.height != Some(1)
    });
    let of_panel = [
        (&DC_BALANCE, !has(OutputKind::Ternary) && !has(OutputKind::Switch)),
        (&GATE_OFFSET, has_gates),
        (&OE_INVERTED, panel_pins(spec).any(|pin| pin.mask() == OE)),
        (&LINE_LENGTH, chip.is_some()),
        (&LINE_LOST, chip.is_some()),
        (&LIT_WHILE_SWITCHING, has(OutputKind::Switch)),
        (&DATA_ON_EDGE, true),
        (&UNKNOWN_DATA, chip.is_some()),
    ];
    (spec.rules())
        .chain(&side.clock_during_load)
        .chain([&UNKNOWN_LEVEL, &NO_LINE_LOADED, &NOTHING_SHOWN])
        .chain(side.settling.as_ref().map(|(rule, ..)| rule))
        .chain(of_panel.into_iter().filter_map(|(rule, applies)| applies.then_some(rule)))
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
