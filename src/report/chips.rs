//! The list of chips, and each one's ports and rules.

use super::table;
use crate::checker::all_rules;
use crate::chip::{CHIPS, Spec};

pub fn list() -> String {
    let rows =
        CHIPS.iter().map(|chip| [chip.name.into(), chip.channels.to_string(), chip.summary.into()]);
    table(["chip", "outputs", "part"], rows)
}

pub fn describe(chip: &'static Spec) -> String {
    let inputs = chip
        .inputs
        .iter()
        .map(|input| [input.name.into(), "input".into(), input.width.to_string()]);
    let outputs = chip.outputs.iter().map(|output| {
        let direction = if output.optional { "output, optional" } else { "output" };
        [output.name.into(), direction.into(), output.width().to_string()]
    });
    let rules =
        all_rules(chip).map(|rule| [rule.name.into(), rule.severity.to_string(), rule.limit()]);
    format!(
        "{}: {}\n\n{}\n\n{}",
        chip.name,
        chip.summary,
        table(["port", "direction", "bits"], inputs.chain(outputs)),
        table(["rule", "severity", "asks for"], rules)
    )
}
