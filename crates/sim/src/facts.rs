//! What a build learns of a design, for the runs that follow it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::adapter::{Binding, Stepping, Unchecked};
use super::staging::Staging;
use super::{PointPlace, Rtl, cache, chip_text, verilator};
use lcdcosim_core::chip::{Gamma, Spec};
use lcdcosim_core::error::{Error, Result};

/// A little more than the rounding of the voltages that the datasheets print.
const USUAL_TOLERANCE: f64 = 0.002;

/// What a build found out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Facts {
    pub fingerprint: String,
    pub remarks: Vec<String>,
    pub hookup: Hookup,
    /// The user's files that the simulator read, as it named them.
    pub files_read: Vec<String>,
    /// The programs that built it, each with its version.
    pub tools: Vec<String>,
    /// In a build for code coverage, the points that the map's ties make unreachable.
    pub tied_off: Vec<PointPlace>,
}

/// What a run needs to know of how a design meets its chip.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Hookup {
    /// The design's top module.
    #[serde(default)]
    pub top: String,
    /// What the design gets beside the chip's steps.
    pub stepping: Stepping,
    /// The outputs that the design lacks, and may.
    pub not_compared: Vec<String>,
    /// Those of them that it has inside, where its simulator cannot look.
    #[serde(default)]
    pub unseen: Vec<String>,
    /// The pins that the map or the design leaves out of every check.
    #[serde(default)]
    pub unchecked: Unchecked,
    /// What Icarus ran in its place, in words, if it cannot read the design as written.
    #[serde(default)]
    pub lowering: Option<String>,
    /// The start pins that are true inouts, without their `_i`.
    pub pads: Vec<String>,
    /// What a vector file and its bench must agree on.
    pub signature: u64,
    /// Whether the design gives a voltage for each channel.
    pub has_volts: bool,
    /// The references that the design takes as inputs, in the adapter's order.
    pub references: Vec<String>,
    /// The references that the map or an option holds at one voltage.
    pub pinned: Vec<(String, f64)>,
    /// In volts.
    pub tolerance: f64,
    /// Inputs that are held at 0, and look like clocks.
    pub idle_clocks: Vec<String>,
    /// The design's own name for each port of the chip, as it would stand in a map.
    pub sources: BTreeMap<String, String>,
}

impl Facts {
    pub fn new(fingerprint: String, binding: Binding, warnings: Vec<String>) -> Self {
        let (not_compared, has_volts) = (binding.not_compared(), binding.has_volts());
        let (pads, signature) = (binding.pad_names(), binding.signature());
        let (top, unchecked) = (binding.top.clone(), binding.unchecked());
        let Binding { stepping, references, fixed_references, notes, idle_clocks, sources, .. } =
            binding;
        let references = references.into_iter().map(String::from).collect();
        let pinned =
            fixed_references.into_iter().map(|(name, volts)| (name.into(), volts)).collect();
        let hookup = Hookup {
            top,
            stepping,
            not_compared,
            unseen: Vec::new(),
            unchecked,
            lowering: None,
            pads,
            signature,
            has_volts,
            references,
            pinned,
            tolerance: USUAL_TOLERANCE,
            idle_clocks,
            sources,
        };
        let (remarks, (files_read, tools, tied_off)) =
            ([notes, warnings].concat(), Default::default());
        Self { fingerprint, remarks, hookup, files_read, tools, tied_off }
    }

    /// Adds the voltages that `rtl` asks for, which need no build of their own.
    pub fn set_voltages(&mut self, chip: &'static Spec, rtl: &Rtl) -> Result<()> {
        let Rtl { references, tolerance, .. } = rtl;
        let hookup = &mut self.hookup;
        let is_analog = hookup.has_volts || !hookup.references.is_empty();
        hookup.pinned.retain(|_| is_analog);
        hookup.pinned.extend_from_slice(references);
        let pinned: Vec<_> = hookup.pinned.iter().map(|(name, volts)| (&**name, *volts)).collect();
        Gamma::new(chip, &pinned)?;
        hookup.tolerance = tolerance.unwrap_or(USUAL_TOLERANCE);
        if !(hookup.tolerance > 0.0 && hookup.tolerance <= 1.0) {
            return Err(Error::Invalid("the tolerance must be above 0 and at most 1 V".into()));
        }
        if !references.is_empty() || tolerance.is_some() {
            let voltages = format!("{references:?} {tolerance:?}");
            self.fingerprint = cache::key([&self.fingerprint, &voltages]);
            self.remarks.extend(
                (!hookup.has_volts)
                    .then(|| "no voltage is compared, since nothing is mapped to `volts`".into()),
            );
        }
        Ok(())
    }
}

/// A hash of all that is known before a simulator reads the sources, apart from the tools.
pub(super) fn request_key(chip: &Spec, rtl: &Rtl, staging: &Staging) -> String {
    let map: Vec<_> =
        rtl.port_map.statements.iter().map(|(_, line)| (&line.left, &line.right.text)).collect();
    let contents: Vec<_> = staging.sources.iter().map(|source| staging.contents(source)).collect();
    let table = (env!("CARGO_PKG_VERSION"), chip_text::text(chip), chip.inputs, chip.outputs);
    let options = (
        verilator::FLAGS,
        staging.design_arguments(),
        &rtl.parameters,
        &rtl.top,
        map,
        &rtl.selector_port,
    );
    cache::key([format!("{table:?} {options:?} {contents:?}")])
}
