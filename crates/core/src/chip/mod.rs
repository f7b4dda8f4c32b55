//! The golden models, their protocol rules and their voltages.

mod behaviour;
mod by_name;
pub mod domain;
mod model;
mod placement;
mod registry;
mod rule;
pub mod shift;
mod spec;
mod timing;
pub mod token;
pub mod tp6410;
mod typed;
mod voltage;

pub(crate) use behaviour::Context;
pub use behaviour::{Behaviour, Logic, Scan};
pub use by_name::Chip;
pub use model::{Model, logic_of, model_of};
pub use placement::Placement;
pub use registry::{CHIPS, families, find_bundled, find_chip};
pub(crate) use rule::STRAP_CHANGE;
pub use rule::{Measure, Rule, Severity, Time, Violation};
pub use spec::{Chain, Details, Family, PanelSide, Spec};
pub use timing::TimingChecks;
pub(crate) use timing::{Interval, Limit, Timing};
pub use typed::{
    Jbt6l77, Jbt6l77Pins, Ks0678, Ks0678Pins, Mn838896, Mn838896Pins, T6l79, T6l79Pins,
};
pub use voltage::{Analog, Drive, Gamma, Ladder, OfSupply, Ranking, Voltage};
