//! Proposes pins from how the signals behave, where their names say nothing.

mod guess;
mod survey;

use super::format::{Body, Declarations};
use super::pins::PinSources;
use lcdcosim_core::chip::Spec;

/// The end of the error for missing pins: options to paste, or nothing if no bus can be made out.
pub(super) fn propose(
    spec: &'static Spec,
    pin_sources: &PinSources,
    header: &Declarations,
    body: &mut dyn Body,
) -> String {
    let survey = survey::Survey::of(spec, header, body);
    let quoted = |(pin, signal): (String, String)| {
        let setting = format!("{pin}={signal}");
        let is_plain = setting
            .chars()
            .all(|letter| letter.is_ascii_alphanumeric() || "_=./-".contains(letter));
        format!(
            " --pin {}",
            if is_plain { setting } else { format!("'{}'", setting.replace('\'', r"'\''")) }
        )
    };
    let options: String = guess::pins(spec, pin_sources, &survey).into_iter().map(quoted).collect();
    if options.is_empty() {
        return options;
    }
    format!("\nGoing by how the signals behave, try:\n {options}")
}
