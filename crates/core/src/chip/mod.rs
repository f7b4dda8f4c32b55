//! The golden models, their protocol rules and their voltages.

mod behaviour;
mod by_name;
pub mod jbt6l77;
pub mod ks0678;
pub mod mn838896;
mod model;
mod rule;
mod seat;
mod spec;
pub mod t6l79;
pub mod tft;
mod timing;
pub mod tp6410;
mod voltage;

pub(crate) use behaviour::Context;
pub use behaviour::{Behaviour, Scan};
pub use by_name::Chip;
pub use model::Model;
pub use rule::{Measure, Rule, Severity, Time, Violation};
pub(crate) use seat::Seat;
pub use spec::{Chain, PanelSide, Spec};
pub(crate) use timing::Timing;
pub use timing::TimingChecks;
pub use voltage::{Drive, Gamma, Voltage};

use crate::error::{Result, find_name};

/// The registry: an array of `$each::<Logic>()`, one entry a chip.
///
/// Higher layers build their own tables from it, in the same order.
#[macro_export]
macro_rules! for_each_chip {
    ($each:ident) => {
        [
            $each::<$crate::chip::ks0678::Logic>(),
            $each::<$crate::chip::t6l79::Logic>(),
            $each::<$crate::chip::jbt6l77::Logic>(),
            $each::<$crate::chip::mn838896::Logic>(),
            $each::<$crate::chip::tp6410::Logic>(),
        ]
    };
}
pub use for_each_chip;

const fn spec_of<B: Behaviour>() -> &'static Spec {
    B::SPEC
}

/// Every chip that has a model.
pub static CHIPS: &[&Spec] = &for_each_chip!(spec_of);

/// Finds a chip by name, in any letter case.
///
/// ```
/// let spec = lcdcosim::find_chip("T6L79")?;
/// assert_eq!(spec.channels, 384);
/// assert!(lcdcosim::find_chip("t6l80").is_err());
/// # Ok::<(), lcdcosim::Error>(())
/// ```
pub fn find_chip(name: &str) -> Result<&'static Spec> {
    Ok(CHIPS[find_name("chip", name, CHIPS.iter().map(|spec| spec.name))?])
}
